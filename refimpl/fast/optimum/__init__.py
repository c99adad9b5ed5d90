"""The optimum by four methods, among which ``which_method`` chooses.

* ``knapsack``: every size is certain.
* ``all_fit``: the budget has time for everything.
* ``every_state``: visit all states in floats, to learn which plays may be best.
* ``look_ahead``: visit only those that ``price_bound`` above and ``fallback`` below leave open.

Where that does not end, ``both_ends`` settles for two numbers. Long Beta arms are cut down to their
``likely_nodes`` for that, and get further bounds from ``full_knowledge`` and ``whole_learners``.

``whole_grid``, with an axis for each of its ``grid_arms``, gives two numbers that agree to many
digits. For jobs it is filled by ``job_sets``, and ``jobs_on_a_grid`` reads the best plays off it.

``exact_values`` values the remaining plays in integers, and ``next_play`` turns what is ``found``
into a policy, which ``following`` runs. ``arm_tables``, ``joint_states`` and ``frontier`` hold the
arms and the states in arrays, with rewards in the one ``float_unit``. ``single_arm`` solves one arm
by itself. ``evidence`` writes the result down for ``checks``, with the states that
``needed_states`` chooses.
"""
