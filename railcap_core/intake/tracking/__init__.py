"""Wagon-tracking exports (дислокация), which have one row for each operation with a wagon."""
