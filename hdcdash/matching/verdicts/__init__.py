"""From neighbours to partners: the assignment, the doubts and the estimates."""
