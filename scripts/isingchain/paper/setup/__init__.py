"""The model, the flip of a spin, and what a trajectory looks like."""
