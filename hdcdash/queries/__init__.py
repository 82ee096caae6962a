"""Putting one predicate to an embedding, and judging the result against ground truth."""
