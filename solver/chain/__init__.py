"""The model in whole units, and the arithmetic of its demand: what the methods work on."""
