"""CSV and its kin: encodings, dialects and quotes."""
