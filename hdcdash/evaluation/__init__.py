"""What counts as right, sets of queries, and how well scores answer them."""
