"""Timetables: their conflicts, compression, saturation with freight, and knock-on delay."""
