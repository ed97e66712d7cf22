"""Bounds that lie far beyond any real line, and keep a slip in the inputs from taking hours."""

MOST_PAIRS_A_DAY = 960  # a train every 90 s each way, as on the densest metros
LEAST_HEADWAY_MIN = 1
LEAST_RUNNING_MIN = 0.1
MOST_CONFLICTS = 50_000
