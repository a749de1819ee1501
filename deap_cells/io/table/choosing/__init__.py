"""Stage 4: choose the tables that hold the routings, and the lists."""
