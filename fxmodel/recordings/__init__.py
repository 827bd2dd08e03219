"""Recordings: reading them, finding their trainings, and correcting them."""
