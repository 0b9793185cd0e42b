"""Telling a webhook of failures and shortages."""

import html
import logging
import os
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import polars as pl

from haulplan.errors import HaulplanError
from haulplan.monitoring.settings import AlertSettings, Event
from haulplan.monitoring.webhook import post
from haulplan.settings_file import load_settings
from haulplan.text import counted
from haulplan.workspace import Workspace

_MOST_CHARACTERS = 2500
_MOST_ROWS = 10
_SHORTAGE_TABLES = {"shortages": "short tank", "unserved_orders": "unserved order"}
_HEADLINES = {"failure": "failed", "shortage": "published a plan with shortages"}


@dataclass(frozen=True)
class Alert:
    event: Event
    flow: str
    workspace: str
    detail: str
    scenario: str = "base"
    run_id: str | None = None
    """Of the published run, if there is one."""
    link: str | None = None
    """To the run in Prefect's UI."""

    def as_message(self) -> dict[str, object]:
        detail = self.detail[:_MOST_CHARACTERS] + "…" * (len(self.detail) > _MOST_CHARACTERS)
        headline = f"haulplan: {self.flow} {_HEADLINES[self.event]} in {self.workspace}"
        # Chat services show `text`, and would act on markup such as <!channel> in users' ids.
        text = html.escape("\n".join(filter(None, (headline, detail, self.link))), quote=False)
        return asdict(self) | {"detail": detail, "text": text}


def send(alert: Alert, rules: AlertSettings) -> str | None:
    """Returns a warning if the alert was due and did not arrive."""
    if alert.event not in rules.events:
        return None
    url = os.environ.get(rules.url_env, "")
    problem = post(url, alert.as_message(), rules.timeout_s) if url else missing_webhook(rules)
    return problem and f"The webhook was not told of the {alert.event}: {problem}"


def missing_webhook(rules: AlertSettings) -> str | None:
    """Only a variable that the settings name is missed; most workspaces have no webhook."""
    is_missed = "url_env" in rules.model_fields_set and not os.environ.get(rules.url_env)
    return f"the variable {rules.url_env} is not set" if is_missed else None


def alert_settings(
    workspace: Workspace, scenario: str | None, overrides: Mapping[str, Any] | None
) -> AlertSettings:
    """As much as can be read, since broken settings may be the very failure to tell of."""
    with suppress(Exception):
        return load_settings(workspace, scenario, overrides).of(AlertSettings)
    with suppress(Exception):
        return load_settings(workspace).of(AlertSettings)
    with suppress(Exception):
        source = workspace.settings_file.read_text(encoding="utf-8-sig")
        return AlertSettings.model_validate({"url_env": tomllib.loads(source)["alerts"]["url_env"]})
    return AlertSettings.model_validate({})


@contextmanager
def alerting_failure(
    workspace: Workspace, flow: str, scenario: str | None, overrides: Mapping[str, Any] | None
) -> Iterator[None]:
    """For what a command does before its flow starts. The flow alerts for itself."""
    try:
        yield
    except Exception as error:
        cause = str(error) if isinstance(error, HaulplanError | OSError) else repr(error)
        alert = Alert("failure", flow, str(workspace.root), cause, scenario or "base")
        if warning := send(alert, alert_settings(workspace, scenario, overrides)):
            logging.getLogger("haulplan").warning("%s", warning)
        raise


def shortages_in(folder: Path) -> str:
    """A run's shortages in a few lines; empty if it has none."""
    lines = []
    for table, noun in _SHORTAGE_TABLES.items():
        file = folder / f"{table}.parquet"
        rows = pl.read_parquet(file, glob=False) if file.exists() else pl.DataFrame()
        if "reason" in rows.columns:
            rows = rows.filter(pl.col("reason") != "outside_horizon")  # Those are for another day.
        if rows.height:
            lines.append(f"{counted(rows.height, noun)}, in the {table} table:")
            lines += map(_in_words, rows.head(_MOST_ROWS).iter_rows(named=True))
    return "\n".join(lines)


def _in_words(row: Mapping[str, Any]) -> str:
    def shown(value: object) -> str:
        if isinstance(value, float):
            return f"{value:,.0f}"
        return f"{value:%Y-%m-%d %H:%M}" if hasattr(value, "tzinfo") else str(value)

    return "  " + ", ".join(f"{k} {shown(v)}" for k, v in row.items() if v is not None)
