"""Everything that the solver says to its users. A code is kept for ever; its words may change."""
