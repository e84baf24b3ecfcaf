"""The one way to run a task.

The task works on a thread of its own, since compiled code never sees Ctrl-C. The calling thread
stays behind to keep the time, to take Ctrl-C and to hand out progress events. Starting a thread
takes longer than a small solve, so a task whose steps are all brief runs without one.
"""

import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from hssp.errors import Interrupted, NoSubsetInTimeError
from hssp.problem.budget import Budget
from hssp.problem.checked_input import CheckedInput
from hssp.runtime.deadline import Reason
from hssp.runtime.stop_flag import TICK, Job
from hssp.solver.monitor import Monitor
from hssp.solver.options import SolveOptions
from hssp.solver.task import Answer, Task

# How long after Ctrl-C a task may take to hand over its answer.
_SECONDS_AFTER_CTRL_C = 0.8


def run(new_task: Callable[..., Task[Answer]], options: SolveOptions, **inputs: Any) -> Answer:
    """Start the clock, check the `inputs` of `CheckedInput.of`, and return the task's answer."""
    budget, task, job = options.new_budget(), None, None
    try:
        with closing(Monitor(budget, options.progress)) as monitor:
            checked = CheckedInput.of(**inputs, start=options.start, deadline=budget)
            options.check(checked)
            task = new_task(checked, options, budget, monitor)
            if task.has_brief_steps() and not options.progress:
                answer = task.run()
            else:
                (job := Job(task.run)).start()
                while not job.wait(TICK):
                    budget.tick()
                    monitor.deliver()
                monitor.deliver(is_last=True)
                answer = job.result()
    except KeyboardInterrupt:
        last = _last_answer(job, budget)
        raise task.interruption(last) if task else Interrupted() from None
    except BaseException:
        budget.end(Reason.ABANDONED)
        raise
    task.warn(answer)
    return answer


def _last_answer(job: Job[Answer] | None, budget: Budget) -> Answer | None:
    """Ask for the best answer so far. Return it if it comes in time and before a second Ctrl-C."""
    last_moment = time.perf_counter() + _SECONDS_AFTER_CTRL_C
    with suppress(KeyboardInterrupt, NoSubsetInTimeError):
        budget.end(Reason.INTERRUPTED)
        while job and time.perf_counter() < last_moment:
            if job.wait(TICK):
                return job.result()
            budget.tick()
    budget.end(Reason.ABANDONED)
    return None
