"""Choosing embeddings, and getting them and their results in the background."""
