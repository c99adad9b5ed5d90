"""A script that runs HiGHS or Storm on one file, and imports nothing of ours."""

import sys


def highs(path: str) -> None:
    """An LP file, in floats."""
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("threads", 1)
    solver.readModel(path)
    solver.run()
    print("value:", solver.getObjectiveValue())


def storm(path: str) -> None:
    """A PRISM model, in exact arithmetic."""
    import stormpy

    model = stormpy.parse_prism_program(path)
    (question,) = stormpy.parse_properties('Rmax=? [ F "done" ]', model)
    built = stormpy.build_model[stormpy.Rational](model, [question])
    print("value:", stormpy.model_checking(built, question).get_value(built.initial_states[0]))


if __name__ == "__main__":
    {"highs": highs, "storm": storm}[sys.argv[1]](sys.argv[2])
