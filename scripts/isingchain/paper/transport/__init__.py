"""Mean currents, the density profile and Fourier's law."""
