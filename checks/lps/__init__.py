"""The four linear programs, and the evidence that a value is optimal."""
