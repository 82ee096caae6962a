"""What two tables are compared on: paired columns, their spelling, quantities and features."""
