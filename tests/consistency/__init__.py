"""Tests that need no second solver: answers are held to one another, at any size."""
