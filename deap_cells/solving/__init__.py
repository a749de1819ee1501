"""Cell design as problems for the engine: one design, a front, and a sweep of the cell count."""
