"""Questions about a model beyond its orders: its decomposition, and the capacity to buy."""
