"""Questions about a model beyond its orders: decomposition, simulation and the capacity to buy."""
