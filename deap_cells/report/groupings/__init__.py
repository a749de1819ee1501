"""Reports of a grouping."""
