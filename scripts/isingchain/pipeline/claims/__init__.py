"""How the claims of a paper are checked, and collected into a table."""
