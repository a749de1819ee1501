"""One shop at several cell counts."""
