"""Which train a yard should send: district, pickup or mixed."""
