"""What the Learn page computes, and the examples that it links to."""
