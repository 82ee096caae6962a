"""Texts to vectors. `encoder` is the protocol, and `registry` finds a sentence model by name."""
