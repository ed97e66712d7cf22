"""The cheapest programme for the whole network, from the sections' measures.

offers.py says what each set of a section's measures gives its links. solver.py chooses a set for
each section and year together with the routes. search.py decides which sets are worth trying, and
rows.py publishes the answer.
"""
