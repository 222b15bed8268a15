"""Investment and the capital stock."""
