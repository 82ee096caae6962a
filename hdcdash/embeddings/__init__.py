"""Table -> row vectors. `base` is the protocol, and `registry` lists the methods."""
