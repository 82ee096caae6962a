"""EmbDI: word2vec over random walks on the table's graph."""
