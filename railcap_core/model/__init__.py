"""The declared tables, a section's inputs and results, and the line of each scenario."""
