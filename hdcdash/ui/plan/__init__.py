"""The panels of the Plan page."""
