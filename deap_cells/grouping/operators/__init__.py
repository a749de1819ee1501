"""The toolbox components for grouping efficacy."""
