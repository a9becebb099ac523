"""When the reservoirs' entropy obeys the theorem on its own."""
