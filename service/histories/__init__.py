"""The route that reads a sales history."""
