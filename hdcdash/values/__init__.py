"""What a cell's text means: numbers, dates, a column's notation, phone numbers, placeholders."""
