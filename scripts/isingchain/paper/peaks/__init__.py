"""Why P(ΔS) has peaks."""
