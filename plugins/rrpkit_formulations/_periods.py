"""The sets of periods that the formulations range over."""

from rrpkit import Arc, Problem


def horizon(problem: Problem) -> range:
    """T = 0..D."""
    return range(problem.deadline + 1)


def window(problem: Problem, i: int) -> range:
    """W_i = ES_i..LS_i."""
    return range(problem.earliest_starts[i], problem.latest_starts[i] + 1)


def working_window(problem: Problem, i: int) -> range:
    """W'_i = ES_i..LS_i + q_i - 1, where q_i = max(p_i, 1)."""
    end = problem.latest_starts[i] + max(problem.durations[i], 1)
    return range(problem.earliest_starts[i], end)


def binding(problem: Problem, arc: Arc) -> range:
    """The periods t in which j may have started although i had not by t - d.

    In all others the windows keep the arc (i, j, d), in the LP relaxation too, so it needs no row.
    """
    i, j, d = arc
    return range(problem.earliest_starts[j], problem.latest_starts[i] + d)
