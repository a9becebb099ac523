"""Atomic writes, checked JSON, tables and digests of sources. No physics."""
