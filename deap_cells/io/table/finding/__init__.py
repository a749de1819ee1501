"""Stage 2: find the tables in a grid."""
