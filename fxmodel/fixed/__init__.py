"""The bit-true model: exact integers, one module for each RTL block of the same name.

Arrays carry the parts of a value on their first axis and independent streams on their second.
"""
