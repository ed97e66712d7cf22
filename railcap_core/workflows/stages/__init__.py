"""The two stages of a run: each section alone, and then the network."""
