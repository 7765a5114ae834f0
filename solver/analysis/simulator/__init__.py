"""A simulator of the physical chain. Of the solvers it takes only orders, never a formula."""
