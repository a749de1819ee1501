"""Reports of a result, a design or a sweep."""
