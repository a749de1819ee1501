"""Set partitioning, with a column for each possible cell: its bound, and branch and price."""
