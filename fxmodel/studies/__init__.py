"""Monte-Carlo studies: fixed against float, and the paper's figures."""
