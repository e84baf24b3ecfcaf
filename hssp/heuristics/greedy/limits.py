"""What the published forms of the greedy methods refuse."""

from hssp.errors import InputError, TooLargeError
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem

#: Without a time limit, the longest that a run may be estimated to take.
MAX_SECONDS = 900
#: What each call of an algorithm costs beside its own work.
SECONDS_PER_CALL = 2e-5


def check_objectives(algorithm: str, needed: int, problem: Problem) -> None:
    if problem.d != needed:
        raise InputError(
            f"{algorithm} serves d = {needed}, but the points have {problem.d} objectives; use auto"
        )


def check_time(algorithm: str, seconds: float, problem: Problem, budget: Budget) -> None:
    if not budget.is_limited and seconds > MAX_SECONDS:
        raise TooLargeError(
            f"choosing {problem.k:,} of {problem.n:,} points in {problem.d} objectives would take "
            f"{algorithm} over {MAX_SECONDS // 60} minutes; set a time limit or use the "
            "algorithm auto"
        )
