"""Embeddings measured against ground truth: one predicate, a workload, or a whole study."""
