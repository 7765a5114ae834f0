"""Reading the files that people and ERPs save."""
