"""What all routes share: queries, bodies, problems, keys and OpenAPI."""
