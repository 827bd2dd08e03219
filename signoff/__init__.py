"""Evidence that the verification would catch a bug. `make signoff` runs it."""
