"""Stage 7: read a table's rows. Each layout is one module."""
