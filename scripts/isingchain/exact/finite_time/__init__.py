"""Exact laws of trajectories of a given duration."""
