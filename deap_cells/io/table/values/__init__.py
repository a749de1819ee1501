"""Stage 4: read the numbers and names in a column."""
