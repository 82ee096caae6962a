"""Results -> Plotly figures."""
