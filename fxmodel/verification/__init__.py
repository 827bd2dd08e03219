"""Checks HDL against the model, with cocotb."""
