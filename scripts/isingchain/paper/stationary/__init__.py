"""The stationary state and its correlations."""
