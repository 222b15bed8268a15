"""What `fidelio compare` reads, and how it is laid out for a terminal."""
