"""Further formats that offices keep their tables in, each read as grids."""
