"""State, caches and panels: the only part of the package that imports Streamlit."""
