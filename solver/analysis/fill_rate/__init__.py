"""A fill-rate target in place of a backorder cost."""
