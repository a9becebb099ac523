"""The bit-sliced kernel, which runs 1024 trajectories of a short chain at once."""
