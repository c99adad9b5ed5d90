"""Evaluate every claim of the paper on an instance, and report both sides of its inequalities."""
