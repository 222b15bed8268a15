"""GDP and its trend."""
