"""A user's own rows for PolyLP and PolyLP′.

* ``row``: what a row is.
* ``stronger_lp``: the optimum of the LP with such rows.
* ``validity``: whether every policy satisfies a row, by the backward induction of ``induction``.
"""
