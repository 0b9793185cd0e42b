"""A chart as the JSON that the page's script draws."""

import base64
import gzip
import json

from haulplan.report.blocks import Chart

_PACKED_FROM_BYTES = 100_000


def chart_payload(chart: Chart) -> str:
    """Safe inside a script element. A large chart is a JSON string: its gzip, in base64."""
    views = [{"label": v.label, "traces": v.traces, "layout": v.layout} for v in chart.views]
    text = json.dumps({"layout": chart.layout, "views": views}, separators=(",", ":"))
    if len(text) < _PACKED_FROM_BYTES:
        return text.replace("<", "\\u003c")
    packed = gzip.compress(text.encode(), compresslevel=4, mtime=0)
    return f'"{base64.b64encode(packed).decode()}"'
