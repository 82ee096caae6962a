"""A sentence model as a baseline, beyond the paper: all-MiniLM-L6-v2, on ONNX Runtime."""
