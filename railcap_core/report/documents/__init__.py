"""Whole documents, put together from chapters: a section's, the network's, an audit's."""
