"""Speed and memory beside other solvers: ``python -m benchmarks``. See docs/performance.md."""
