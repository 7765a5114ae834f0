"""Questions that take several solves, or that look inside one."""
