"""Reports of a front."""
