"""Wholesale contracts: energy blocks, capacity, swaps and qualifying facilities."""
