"""The DuckDB warehouse: sources, accounts, runs and publishing."""
