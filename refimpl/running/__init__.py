"""Other processes and other machines, and leaving nothing of them behind."""
