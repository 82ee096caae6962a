"""One predicate against ground truth."""
