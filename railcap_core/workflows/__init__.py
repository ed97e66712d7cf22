"""One module for each thing that a user can ask. The commands and the flows call these."""
