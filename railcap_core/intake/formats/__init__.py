"""The formats other than plain text that offices keep their tables in, each read as grids."""
