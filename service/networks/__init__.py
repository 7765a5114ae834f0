"""The routes of networks: stores under a warehouse, and items on one capacity."""
