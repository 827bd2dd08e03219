"""Stream behaviour, which the float and the bit-true datapaths share."""
