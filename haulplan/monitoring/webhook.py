"""Posting JSON to a URL that is a secret, within a fixed time.

It uses urllib because httpx logs each URL, and it never repeats an error's own words.
"""

import base64
import http.client
import json
import threading
import time
import urllib.error
import urllib.request
from collections.abc import Mapping
from urllib.parse import unquote, urlsplit

_PAUSES_S = (0.0, 0.5, 2.0)
_WORTH_REPEATING = (408, 429, *range(500, 600))


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would follow one with a GET, which drops the message and looks like success."""

    def redirect_request(self, *_: object) -> None:
        return None


def post(url: str, message: Mapping[str, object], timeout_s: float) -> str | None:
    """None once the message is accepted, or else what went wrong."""
    try:
        request = _request(url, message)
    except ValueError:
        return "its address is not an http or https URL"
    deadline = time.monotonic() + timeout_s
    problems: list[str | None] = [f"no answer in {timeout_s:g} s"]

    def keep_trying() -> None:
        for pause_s in _PAUSES_S:
            if time.monotonic() + pause_s >= deadline:
                return
            time.sleep(pause_s)
            problem, may_pass = _try_once(request, timeout_s + 1)
            problems.append(problem)
            if not may_pass:
                return

    # A socket's own timeout covers neither the name's look-up nor an answer that trickles in.
    sender = threading.Thread(target=keep_trying, daemon=True)
    sender.start()
    sender.join(timeout_s)
    return problems[-1]


def _request(url: str, message: Mapping[str, object]) -> urllib.request.Request:
    parts = urlsplit(url.strip())
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError
    headers = {"Content-Type": "application/json", "User-Agent": "haulplan"}
    login, _, host = parts.netloc.rpartition("@")
    if login:
        headers["Authorization"] = f"Basic {base64.b64encode(unquote(login).encode()).decode()}"
    address = parts._replace(netloc=host).geturl()
    return urllib.request.Request(address, json.dumps(message).encode(), headers)


def _try_once(request: urllib.request.Request, timeout_s: float) -> tuple[str | None, bool]:
    """The problem, if any, and whether it may pass."""
    try:
        urllib.request.build_opener(_NoRedirects).open(request, timeout=timeout_s).close()
    except urllib.error.HTTPError as error:
        error.close()
        return f"it answered with status {error.code}", error.code in _WORTH_REPEATING
    except (OSError, ValueError, http.client.HTTPException) as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        return f"it could not be reached ({type(cause).__name__})", True
    return None, False
