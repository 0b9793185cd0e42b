"""The report as one page that needs no other file and no network."""

import logging
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import jinja2

from haulplan.report.blocks import Section
from haulplan.report.payload import chart_payload
from haulplan.report.sections.awards import awards_section
from haulplan.report.sections.budget import budget_section
from haulplan.report.sections.checks import checks_section
from haulplan.report.sections.deliveries import deliveries_section
from haulplan.report.sections.loops import loops_section
from haulplan.report.sections.openings import openings_section
from haulplan.report.sections.rates import rates_section
from haulplan.report.sections.routes import routes_section
from haulplan.report.sections.sensitivity import sensitivity_section
from haulplan.report.sections.supply import supply_section
from haulplan.report.source import Source
from haulplan.store.choosing import open_run

REPORT = "report.html"

_ASSETS = Path(__file__).parent / "assets"
_MOST_TILES = 4
_log = logging.getLogger(__name__)

_Builder = Callable[[Source], Section]
_FOR_DISPATCHERS: dict[str, _Builder] = {
    "delivery_summary": deliveries_section,
    "loop_costs": loops_section,
}
_FOR_PLANNERS: dict[str, _Builder] = {
    "budget": budget_section,
    "rates": rates_section,
    "routes": routes_section,
    "carrier_summary": awards_section,
    "siting_summary": openings_section,
    "supply_summary": supply_section,
}
"""Each section, by the table that calls for it."""


def render_report(folder: Path, manifest: Mapping[str, Any]) -> str:
    with open_run(folder, manifest) as connection:
        run = Source(connection, manifest)
        sections = list(_sections(run))
    published_at = datetime.fromisoformat(manifest["published_at"])
    return _template().render(
        manifest=manifest,
        published_at=published_at.astimezone(ZoneInfo(run.time_zone)),
        sections=sections,
        tiles=[tile for section in sections for tile in section.tiles][:_MOST_TILES],
        alerts=[alert for section in sections for alert in section.alerts],
        style=_asset("report.css"),
        scripts=[_plotly_js(), *map(_asset, ("charts.js", "tables.js", "sheets.js"))],
    )


def _sections(run: Source) -> Iterator[Section]:
    # A night's plan also prices every lane, which is of no use at the dispatcher's desk.
    is_dispatch = any(map(run.has, _FOR_DISPATCHERS))
    builders = _FOR_DISPATCHERS if is_dispatch else _FOR_PLANNERS
    for table, build in {"sensitivity": sensitivity_section, **builders}.items():
        if run.has(table):
            yield _built(build, run, table)
    yield _built(checks_section, run, "solves")


def _built(build: _Builder, run: Source, table: str) -> Section:
    """The report is written while a run is published, and a chart must not cost the plan."""
    try:
        return build(run)
    except Exception as error:
        message = f"The report could not show {table}: {type(error).__name__}: {error}"
        _log.warning(message)
        headline = f"The {table} table is stored, but could not be shown"
        return Section(f"failed-{table}", table, headline, [], alerts=[message])


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["payload"] = chart_payload
    return environment.get_template("page.html")


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _plotly_js() -> str:
    file = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Path(str(file)).read_text(encoding="utf-8")
