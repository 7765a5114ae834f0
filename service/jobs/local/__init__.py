"""The service's own pool of processes."""
