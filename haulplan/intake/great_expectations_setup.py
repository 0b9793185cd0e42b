"""Great Expectations, set up so that a small table is checked quickly."""

import gc
import importlib
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from types import ModuleType
from typing import Any

# Great Expectations keeps one context for the whole process.
_CONTEXT_LOCK = threading.Lock()


@cache
def import_great_expectations() -> ModuleType:
    """Import on demand, since it takes seconds."""
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    with _garbage_collector_paused(), _scipy_stats_deferred():
        import great_expectations

    return great_expectations


def validate_frame(frame: Any, name: str, expectations: list[Any]) -> Any:
    """Check a pandas frame against a suite of these expectations."""
    gx = import_great_expectations()
    with _CONTEXT_LOCK, _configurations_remembered(gx):
        context = gx.get_context(mode="ephemeral")
        context.variables.progress_bars = {"globally": False}
        batch = context.data_sources.add_pandas("raw").read_dataframe(frame, asset_name=name)
        return batch.validate(
            gx.ExpectationSuite(name=name, expectations=expectations),
            result_format={"result_format": "COMPLETE", "return_unexpected_index_query": False},
        )


@contextmanager
def _garbage_collector_paused() -> Iterator[None]:
    """An import makes little garbage, but the search for it takes a fifth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _ImportedOnUse(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return getattr(importlib.import_module(self.__name__), name)


@contextmanager
def _scipy_stats_deferred() -> Iterator[None]:
    """It is a third of the import, for statistical tests that no suite here uses."""
    import scipy

    if "scipy.stats" not in sys.modules:
        scipy.stats = _ImportedOnUse("scipy.stats")
    try:
        yield
    finally:
        if isinstance(vars(scipy).get("stats"), _ImportedOnUse):
            del scipy.stats


@contextmanager
def _configurations_remembered(gx: ModuleType) -> Iterator[None]:
    """Each expectation would serialise itself over a hundred times, though it never changes."""
    base = gx.expectations.Expectation
    original = base.configuration
    # Holding the expectation keeps its id from being given to another.
    remembered: dict[int, tuple[Any, Any]] = {}
    validating_thread = threading.get_ident()

    def configuration(expectation: Any) -> Any:
        if threading.get_ident() != validating_thread:
            return original.fget(expectation)
        if id(expectation) not in remembered:
            remembered[id(expectation)] = expectation, original.fget(expectation)
        return remembered[id(expectation)][1]

    base.configuration = property(configuration)
    try:
        yield
    finally:
        base.configuration = original
