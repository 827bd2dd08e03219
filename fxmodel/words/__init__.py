"""Fixed-point words: their formats, how they narrow, and how they pack."""
