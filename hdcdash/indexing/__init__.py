"""HRR in a vector store: what each storage form and index loses, and code for the store."""
