"""Orders for a whole catalogue, from past sales and a stock list."""
