"""The named algorithms and the runner that drives them."""
