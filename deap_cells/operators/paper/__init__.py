"""Moon and Yi's operators."""
