"""The public budget and its closures."""
