"""Household income, wealth and spending."""
