"""The planning page, served at `/`. Its scripts plan through the public API alone."""
