"""The bit-true model against other ways to compute the same thing. `make benchmark` runs it."""
