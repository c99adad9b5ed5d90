"""Make a counterexample smaller, for as long as it still is one.

``instances`` shrinks an instance alone, and ``points`` an instance together with a feasible point.
"""
