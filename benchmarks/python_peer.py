"""A script that runs HiGHS or Storm on one file, and imports nothing of ours."""

import sys


def highs(method: str, path: str) -> None:
    """An LP file, in floats, by the ``method`` "simplex" or the interior-point solver "ipx"."""
    import highspy

    def require(status: highspy.HighsStatus, step: str) -> None:
        if status == highspy.HighsStatus.kError:
            sys.exit(f"HiGHS failed to {step}")

    solver = highspy.Highs()
    require(solver.setOptionValue("threads", 1), "use one thread")
    require(solver.setOptionValue("solver", method), f"choose the method {method}")
    require(solver.readModel(path), f"read {path}")
    require(solver.run(), "solve")
    if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS found no optimum: {solver.modelStatusToString(status)}")
    print("value:", solver.getObjectiveValue())


def storm(path: str) -> None:
    """A PRISM model, in exact arithmetic."""
    import stormpy

    model = stormpy.parse_prism_program(path)
    (question,) = stormpy.parse_properties('Rmax=? [ F "done" ]', model)
    built = stormpy.build_model[stormpy.Rational](model, [question])
    print("value:", stormpy.model_checking(built, question).get_value(built.initial_states[0]))


if __name__ == "__main__":
    storm(sys.argv[2]) if sys.argv[1] == "storm" else highs(*sys.argv[1:])
