"""The code behind the paper."""

__version__ = "0.1.0"
