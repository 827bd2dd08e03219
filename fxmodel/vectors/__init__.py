"""Golden vectors: made by the model, stored with a manifest, replayed on the RTL."""
