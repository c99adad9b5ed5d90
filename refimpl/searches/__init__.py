"""Seeded local search for the instances on which a ratio is worst."""
