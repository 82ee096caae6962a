"""The paper's protocol, its runs and their stored results."""
