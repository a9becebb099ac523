"""The law of the entropy production, and the fluctuation theorem."""
