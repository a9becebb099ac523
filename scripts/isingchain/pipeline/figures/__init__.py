"""Finds a paper's figures, and writes them to files."""
