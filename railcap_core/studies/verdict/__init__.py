"""Whether traffic fits a section, and what to do where it does not."""
