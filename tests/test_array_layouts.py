"""The order of an array's axes: R's and MATLAB's, and what is said when the wrong one is named."""

import numpy as np
import pytest
import scipy.sparse

from refimpl import InputError, InputWarning, Instance, from_arrays, optimum

BY_ACTION = np.array([[[0.5, 0.5], [0.25, 0.75]], [[0.125, 0.875], [1, 0]], [[0, 1], [0, 1]]])
REWARDS = np.array([[4, 2, 0], [1, 8, 3]])


def action_last(array):
    return array.transpose(1, 2, 0)


@pytest.mark.parametrize("actions", [1, 2, 3])
@pytest.mark.parametrize("per_transition", [False, True])
def test_the_action_may_be_the_last_axis(actions, per_transition):
    p = BY_ACTION[:actions]
    r = np.arange(p.size).reshape(p.shape) if per_transition else REWARDS[:, :actions]
    arm = from_arrays(p, r, layout="mdptoolbox")
    moved = action_last(r) if per_transition else r
    assert from_arrays(action_last(p), moved, layout="action-last") == arm
    assert from_arrays(action_last(p).tolist(), moved.tolist(), layout="action-last") == arm
    matrices = list(map(scipy.sparse.csr_matrix, r)) if per_transition else r
    assert from_arrays(action_last(p), matrices, layout="action-last") == arm


def test_the_shapes_may_tell_that_layout():
    arm = from_arrays(action_last(BY_ACTION), REWARDS)
    assert optimum(Instance(2, True, [arm])).value == 10  # 4, and then 4 or 8 at even odds


@pytest.mark.parametrize(
    ("transitions", "rewards", "layout", "advice"),
    [
        (action_last(BY_ACTION[:2]), REWARDS[:, :2], "mdptoolbox", "with layout='action-last'"),
        (action_last(BY_ACTION[:2]), REWARDS[:, :2], "quantecon", "with layout='action-last'"),
        (action_last(BY_ACTION[:2]), REWARDS[:, :2], None, "pass layout='action-last' [^=]*$"),
        (action_last(BY_ACTION[:2]), [1, 2], None, "with layout='action-last'"),
        (action_last(BY_ACTION), REWARDS, "mdptoolbox", "they fit layout='action-last'"),
        (BY_ACTION[:2], REWARDS[:, :2], "action-last", "'quantecon' .* or layout='mdptoolbox'"),
        (action_last(BY_ACTION[:2]) * 0.99, [1, 2], "mdptoolbox", "with layout='action-last'"),
        (BY_ACTION[0].T, [1, 2], None, r"swapaxes\(transitions, 0, 1\)"),
        (BY_ACTION.transpose(0, 2, 1), REWARDS, None, r"swapaxes\(transitions, 1, 2\)"),
    ],
)
def test_an_error_names_the_order_that_adds_up(transitions, rewards, layout, advice):
    with pytest.raises(InputError, match=advice) as caught:
        from_arrays(transitions, rewards, layout=layout)
    assert "normalize" not in str(caught.value)


def test_rescaling_in_the_wrong_order_is_warned_of():
    p = action_last(BY_ACTION[:2])
    with pytest.warns(InputWarning) as caught:
        from_arrays(p, REWARDS[:, :2], layout="mdptoolbox", normalize=True)
    assert "they do with layout='action-last'" in str(caught[-1].message)


def test_rows_that_add_up_in_two_orders_are_read_in_pythons_with_a_note():
    p = np.array([[[0.25, 0.75], [0.75, 0.25]], [[1, 0], [0, 1]]])
    with pytest.warns(InputWarning, match="with layout='mdptoolbox' .* also fit layout='action-"):
        arm = from_arrays(p, [1, 2])
    assert arm == from_arrays(p, [1, 2], layout="mdptoolbox")
    assert arm != from_arrays(p, [1, 2], layout="action-last")
