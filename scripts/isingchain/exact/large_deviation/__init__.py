"""The fluctuations of the current over long times."""
