import pytest

from haulplan.store.choosing import choose_run
from haulplan.workspace import Workspace


@pytest.fixture(scope="module")
def example(example_runs):
    """The example's published runs, by flow."""
    workspace = Workspace.at(example_runs.workspace)
    return {flow: choose_run(workspace, flow) for flow in ("yearly", "nightly")}
