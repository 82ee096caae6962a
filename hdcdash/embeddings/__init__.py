"""The methods that turn a table into row vectors.

`base` says what every method must do, and `registry` lists the methods.
"""
