"""Rows by key, with their vectors: in a folder with SQLite and FAISS, or in PostgreSQL."""
