"""ln P_st of many states at once."""
