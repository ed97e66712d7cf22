"""The calculations. They are pure: typed inputs go in, and typed result rows come out."""
