"""The demand of the coming periods, and today's orders for it."""
