"""Alerts, against a real HTTP server on loopback."""

import json

import polars as pl
import pytest

from haulplan.errors import InputError
from haulplan.monitoring.alerts import Alert, alerting_failure, send, shortages_in
from haulplan.monitoring.settings import AlertSettings
from haulplan.settings_file import load_settings
from haulplan.workspace import Workspace
from tests.helpers import free_port, settings_with
from tests.monitoring.receiver import SECRET, webhook

ALERT = Alert("failure", "nightly", "/srv/fuel", "tank <!channel> & co")


@pytest.fixture
def send_to(monkeypatch):
    def call(url, **rules):
        monkeypatch.setenv("HAULPLAN_WEBHOOK_URL", url)
        return send(ALERT, AlertSettings(**rules))

    return call


def test_a_passing_fault_is_tried_again_and_chat_markup_stays_text(send_to):
    with webhook(503) as hook:
        assert send_to(hook.url.replace("//", "//fuel:p%40ss@")) is None

    first, second = hook.messages
    assert first == second
    assert first["detail"] == "tank <!channel> & co"
    assert first["text"] == "haulplan: nightly failed in /srv/fuel\ntank &lt;!channel&gt; &amp; co"
    assert hook.logins[0] == "Basic ZnVlbDpwQHNz"


@pytest.mark.parametrize(
    ("status", "words"), [(404, "status 404"), (302, "status 302"), (None, "no answer in 1 s")]
)
def test_a_refusal_or_silence_is_a_warning_without_the_secret(send_to, status, words):
    with webhook(status) as hook:
        warning = send_to(hook.url, timeout_s=120 if status else 1)

    assert words in warning
    assert SECRET not in warning


@pytest.mark.parametrize(
    "url", ["http://127.0.0.1:{port}/", "http://127.0.0.1:{port}/a b/", "file:///", "http://[", ""]
)
def test_an_unusable_address_is_a_warning_without_the_secret(send_to, url):
    warning = send_to(url.format(port=free_port()) + SECRET, timeout_s=0.4)

    assert warning.startswith("The webhook was not told of the failure")
    assert SECRET not in warning


def test_only_the_chosen_events_are_sent(send_to):
    with webhook() as hook:
        assert send_to(hook.url, events=["shortage"]) is None

    assert hook.messages == []


def test_an_unset_variable_is_missed_only_if_the_settings_name_it(send_to):
    assert send_to("") is None
    assert "NO_SUCH_HOOK is not set" in send_to("", url_env="NO_SUCH_HOOK")


@pytest.mark.parametrize("key", ["url_env", "url"])
def test_a_url_among_the_settings_is_refused_and_not_repeated(key):
    with pytest.raises(InputError) as refused:
        settings_with(alerts={key: f"https://chat.example/{SECRET}"})

    assert f"alerts.{key}" in str(refused.value)
    assert SECRET not in str(refused.value)


@pytest.mark.parametrize(
    ("variable", "content"),
    [("OUR_HOOK", 'seed = -1\n[alerts]\nurl_env = "OUR_HOOK"'), ("HAULPLAN_WEBHOOK_URL", "seed =")],
)
def test_broken_settings_are_themselves_alerted(tmp_path, monkeypatch, variable, content):
    workspace = Workspace.at(tmp_path)
    workspace.settings_file.write_text(content)

    with webhook() as hook, pytest.raises(InputError):
        monkeypatch.setenv(variable, hook.url)
        with alerting_failure(workspace, "yearly", None, None):
            load_settings(workspace)

    (message,) = hook.messages
    assert (message["event"], message["flow"]) == ("failure", "yearly")
    assert "haulplan.toml" in message["detail"]
    assert SECRET not in json.dumps(message)


def test_shortages_are_those_of_tanks_and_of_orders(tmp_path):
    short = pl.DataFrame({"site_id": ["a"] * 12, "short_l": 7000.0})
    short.clear().write_parquet(tmp_path / "shortages.parquet")
    assert shortages_in(tmp_path) == ""

    short.write_parquet(tmp_path / "shortages.parquet")
    orders = pl.DataFrame({"order_id": ["o1", "o2"], "reason": ["fleet", "outside_horizon"]})
    orders.write_parquet(tmp_path / "unserved_orders.parquet")

    assert shortages_in(tmp_path).splitlines() == [
        "12 short tanks, in the shortages table:",
        *["  site_id a, short_l 7,000"] * 10,
        "1 unserved order, in the unserved_orders table:",
        "  order_id o1, reason fleet",
    ]
