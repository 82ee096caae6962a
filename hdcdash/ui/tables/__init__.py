"""Choosing, uploading and previewing a table."""
