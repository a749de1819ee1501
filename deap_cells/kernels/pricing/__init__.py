"""The pricing problem of column generation: the one cell of least value, when parts bring prizes."""
