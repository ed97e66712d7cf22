"""Recomputes a past run from the archive and compares it with what was published."""
