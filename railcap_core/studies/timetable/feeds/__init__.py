"""Takes from stored GTFS feeds and railML files the trains of each section."""
