"""A threshold, where it comes from, and how marks give one."""
