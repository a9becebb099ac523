"""The stationary state, and all that follows from it."""
