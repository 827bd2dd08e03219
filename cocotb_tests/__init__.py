"""cocotb tests, one module for each RTL block. `fxmodel verify` builds the bench and runs them."""
