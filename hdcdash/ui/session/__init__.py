"""What outlives a run: the visitor, the tab, its settings and widgets, the URL, the cookie."""
