"""What is asked, in the user's terms: frozen and self-validating."""
