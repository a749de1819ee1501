"""Stage 6: read the numbers and names in a column."""
