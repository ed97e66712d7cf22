"""Capacity by the analytical methods that Khusenov 2026 ("C") compares, and heavy trains."""
