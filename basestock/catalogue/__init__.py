"""From items and sales to orders."""
