"""The reports' words and numbers in each language."""
