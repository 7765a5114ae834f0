"""Sites that are not one chain: a warehouse with many stores, and items on one capacity."""
