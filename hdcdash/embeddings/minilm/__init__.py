"""A sentence model as a baseline, beyond the paper: it reads every cell or row as text."""
