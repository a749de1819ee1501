"""Stage 3: give each column a role and a unit."""
