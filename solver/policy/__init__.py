"""What is answered: orders and costs from a state, in the user's terms."""
