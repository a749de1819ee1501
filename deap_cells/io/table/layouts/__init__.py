"""Stage 5: read a table's rows. Each layout is one module."""
