"""The panels of the Match page."""
