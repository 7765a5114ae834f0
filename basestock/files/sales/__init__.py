"""Reading sales histories as people and ERPs save them."""
