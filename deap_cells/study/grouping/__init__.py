"""The search for the best blocks of a part-machine matrix."""
