"""Migrations, calibration, views and example queries, as SQL files."""
