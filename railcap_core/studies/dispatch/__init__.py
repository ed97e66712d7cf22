"""Which train a yard should send: district, pickup or mixed.

"B5" is equation 5 of the mixed-train paper. docs/methods.md has the reference.
"""
