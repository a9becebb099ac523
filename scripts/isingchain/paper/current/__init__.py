"""The fluctuations of the current."""
