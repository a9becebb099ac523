"""The style and the kinds of plot that the library and the paper share."""
