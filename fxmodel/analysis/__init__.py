"""What a recording shows: its trainings, its image, and the settings that suit it."""
