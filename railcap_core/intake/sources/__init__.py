"""Queries to databases. Each pull becomes a file, which is archived and read like any other."""
