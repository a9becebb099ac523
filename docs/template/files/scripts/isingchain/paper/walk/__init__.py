"""The end of a random walk."""
