"""The float64 reference, to be read beside the paper."""
