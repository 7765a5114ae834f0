"""`basestock plan`: from a sales history and a list of items to orders."""
