"""Training sequences and the matrix Q that nulls them."""
