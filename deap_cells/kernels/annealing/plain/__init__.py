"""A quicker anneal for a plain shop: one whose cells hold at most one copy of a type, and pay for each."""
