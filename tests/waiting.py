"""Waiting for other processes, Prefect's server among them."""

import time

import httpx


def eventually(condition, within_s=120, every_s=0.05):
    deadline = time.monotonic() + within_s
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(every_s)
    return found


def ask(api, path, body=None):
    """The server's answer to a GET, or to a POST of `body`.

    It answers 503 while its SQLite database is locked, and expects clients to try again.
    """

    def answer():
        method = "GET" if body is None else "POST"
        response = httpx.request(method, f"{api}/{path}", json=body, timeout=60)
        return response.status_code != httpx.codes.SERVICE_UNAVAILABLE and response

    return eventually(answer, every_s=0.5).raise_for_status().json()


def task_names(prefect_api, flow_run_id, including):
    """The server records tasks in the background, so they can arrive after their run has ended."""

    def names():
        tasks = prefect_api("task_runs", flow_runs={"id": {"any_": [flow_run_id]}})
        found = {task["name"].rpartition("-")[0] for task in tasks}
        return including <= found and found

    return eventually(names, every_s=0.5)
