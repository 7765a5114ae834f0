"""Reading each item's stock, costs and limits."""
