"""Which dimension a table needs: predicted, then verified."""
