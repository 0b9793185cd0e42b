"""The report as one page."""

import html
from collections.abc import Mapping
from pathlib import Path
from typing import Any

REPORT = "report.html"


def render_report(folder: Path, manifest: Mapping[str, Any]) -> str:
    title, summary = html.escape(manifest["run_id"]), html.escape(manifest["summary"])
    return f'<!doctype html><meta charset="utf-8"><title>{title}</title><pre>{summary}</pre>'
