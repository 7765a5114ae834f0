"""Long work, away from the event loop, in processes that can be stopped one by one."""
