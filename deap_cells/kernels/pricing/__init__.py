"""The pricing problem of column generation: the one cell of least value, less its parts' duals."""
