"""The FIDELIO model: arrays in, arrays out."""
