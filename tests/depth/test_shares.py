"""The chance that a weak branch is an error."""

import numpy as np

from gfatools_sb.depth.shares import ShareModel


def is_error(depth, competing, among=()):
    """Judge a branch, after learning from some pairs of depths."""
    model = ShareModel.fit(*np.array(among, dtype=float).reshape(-1, 2).T)
    return model.error_chances(np.array([depth]), np.array([competing]))[0] > 0.5


def test_before_any_branch_is_seen_two_reads_of_twenty_are_an_error_and_three_are_not():
    assert is_error(2, 20)
    assert not is_error(2.1, 20)


def test_a_competitor_has_more_reads_than_its_depth():
    # Three reads are an error beside the 44 that this depth stands for, but not beside 34.
    assert is_error(3, 34)


def test_many_branches_at_the_assemblers_cutoff_are_no_strain():
    assert is_error(2, 15, among=[(2, 15)] * 500)


def test_a_strain_in_a_graph_without_errors_is_not_taken_for_a_cutoff():
    assert not is_error(10, 90, among=[(10, 90)] * 50)
