"""`explore` and `calibrate`: the calls whose results show themselves in a notebook."""
