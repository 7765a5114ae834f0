"""Everything that the service says to its users."""
