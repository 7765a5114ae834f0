"""The planning page, served at `/`. Its scripts use only the public API."""
