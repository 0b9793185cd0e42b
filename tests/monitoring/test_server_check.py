import os
import sys

import pytest

from tests.monitoring.receiver import webhook
from tests.running.drilling import started


@pytest.mark.slow
@pytest.mark.parametrize(
    ("answers", "words"),
    [([401], "refuses us. Set PREFECT_API_AUTH_STRING"), ([200], "answered with status 501")],
)
def test_a_run_that_the_server_refuses_says_why_and_is_listed(
    haulplan, case, tmp_path, answers, words
):
    with webhook(*answers) as server:
        env = {name: value for name, value in os.environ.items() if "PREFECT" not in name} | {
            "PREFECT_HOME": str(tmp_path / "prefect"),
            "PREFECT_API_URL": server.url,
            "PREFECT_CLIENT_CSRF_SUPPORT_ENABLED": "false",
        }
        with started(sys.executable, "-m", "haulplan", "run", "yearly", "-w", case, env=env) as run:
            assert run.finish() == 1

    assert words in run.output
    assert "Traceback" not in run.output
    assert words in haulplan("runs", "-w", case, "--format", "json").out
