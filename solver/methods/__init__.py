"""The methods of solution. Each takes a Chain and gives a Solution."""
