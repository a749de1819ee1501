"""Routing tables, as people save them."""
