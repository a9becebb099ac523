"""Importance sampling of the far tails of P(ΔS)."""
