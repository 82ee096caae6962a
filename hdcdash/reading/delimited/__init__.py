"""Reading CSV and other delimited text: encodings, dialects and quotes."""
