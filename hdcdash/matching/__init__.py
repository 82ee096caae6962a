"""Which rows of two tables are the same thing, and which have no match. It needs no labels."""
