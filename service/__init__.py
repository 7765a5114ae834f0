"""The outside of basestock: HTTP, storage, solve processes and the command."""
