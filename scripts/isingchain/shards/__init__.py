"""Simulations on disk: their random streams, files, plans and merging."""
