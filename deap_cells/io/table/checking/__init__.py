"""Stage 5: check each guessed role against the values and its rivals, and ask where it is doubtful."""
