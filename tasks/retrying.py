"""Tasks that are tried again after a passing fault, and only then."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from haulplan.tasks.reporting import report_progress
from prefect import Task, task
from prefect.cache_policies import NO_CACHE

from haulplan.errors import RETRY_DELAYS_S, is_passing

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def retried_task(function: Callable[Parameters, Result]) -> Task[Parameters, Result]:
    return task(
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(RETRY_DELAYS_S),
        retry_delay_seconds=list(RETRY_DELAYS_S),
        retry_condition_fn=_is_worth_another_try,
    )(function)


def _is_worth_another_try(task: Any, task_run: Any, state: Any) -> bool:
    if not is_passing(state.data):
        return False
    report_progress(f"{task.name}: {state.data}; trying again")
    return True
