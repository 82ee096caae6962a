"""One threshold for the queries to come, with a promise. It goes beyond the paper."""
