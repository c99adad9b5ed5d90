"""Instances in and out: JSON, job tables, and the classic knapsack layout."""
