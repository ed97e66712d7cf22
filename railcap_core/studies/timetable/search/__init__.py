"""Finds the most freight pairs that fit a day among the given trains, and bounds their number."""
