"""Data-quality suites and accounting identities."""
