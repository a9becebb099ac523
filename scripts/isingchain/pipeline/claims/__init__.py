"""Checks each number and statement of the paper. Its printed values appear only here."""
