"""Holographic reduced representations: rows as bundles of bound (column, value) pairs."""
