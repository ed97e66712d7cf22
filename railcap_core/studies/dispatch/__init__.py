"""Which train a yard should send: district, pickup or mixed. "B" is the paper on mixed trains."""
