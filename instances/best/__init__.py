"""The best designs known for the bundled instances."""
