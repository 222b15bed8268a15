// Sweeps.
