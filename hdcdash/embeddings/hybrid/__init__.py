"""Beyond the paper: one column's meaning, and exact filters on the others, in one vector."""
