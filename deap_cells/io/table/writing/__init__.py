"""Write a shop as tables."""
