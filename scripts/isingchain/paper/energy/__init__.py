"""The law of the energy, and the effective temperature that nearly fits it."""
