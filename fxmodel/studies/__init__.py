"""Monte-Carlo studies: fixed against float, the paper's figures, and word lengths."""
