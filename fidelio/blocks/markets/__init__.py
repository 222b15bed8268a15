"""Purchasers' prices, and the balance of supply and use."""
