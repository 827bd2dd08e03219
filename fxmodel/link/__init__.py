"""A seeded link simulator, and the two measures of a correction."""
