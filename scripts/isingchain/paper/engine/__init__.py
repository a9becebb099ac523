"""The chain as an engine at maximum power."""
