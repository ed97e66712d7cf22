"""Checks of meaning, which need more than one row. Errors refuse a file; warnings are kept."""
