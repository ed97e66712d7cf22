"""Reads sheets that were laid out for people: meaning first, then numbers.

``regions`` finds a sheet's tables, and ``entries`` gives each value with all that its headers,
labels and titles say of it. One module for each input table then takes the entries that are its
own, and ``reader`` hands them on as tidy rows.
"""
