"""Replays a history, to compare our plans with the common rules."""
