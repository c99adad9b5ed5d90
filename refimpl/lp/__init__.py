"""The four linear programs, and exact solvers whose every answer passes through ``checks``."""
