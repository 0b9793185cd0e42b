"""From a value in `haulplan.toml` to a cell of a typed column."""

import datetime
import zoneinfo
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationError

from haulplan.schema import Column
from haulplan.schema.column import ColumnType
from haulplan.text import suggestion

_READERS: dict[ColumnType, tuple[Any, str]] = {
    ColumnType.TEXT: (Annotated[str, Field(strict=True)], "text in quotes"),
    ColumnType.NUMBER: (
        Annotated[float, Field(strict=True, allow_inf_nan=False)],
        "a number, without quotes",
    ),
    ColumnType.INTEGER: (
        Annotated[int, Field(strict=True, gt=-(2**63), lt=2**63)],
        "a whole number, without quotes",
    ),
    ColumnType.BOOLEAN: (Annotated[bool, Field(strict=True)], "true or false, without quotes"),
    ColumnType.DATE: (datetime.date, "a date such as 2027-03-01"),
    ColumnType.TIME: (datetime.time, "a time of day such as 06:00:00"),
    ColumnType.TIMESTAMP: (datetime.datetime, "a date and time such as 2027-03-01T06:00:00"),
}


def typed_cell(column: Column, value: object, time_zone: str) -> Any:
    """`""` is an empty cell. Raises `ValueError` with what was expected."""
    if value == "":
        return column.default
    if column.type is ColumnType.TEXT and type(value) is int:
        value = str(value)  # Ids are text, even those that look like numbers.
    kind, expected = _READERS[column.type]
    # pydantic would read 20270301 as seconds since 1970.
    if column.type.polars.is_temporal() and not any(mark in str(value)[1:] for mark in "-:"):
        raise ValueError(expected)
    try:
        cell = TypeAdapter(kind).validate_python(value)
    except ValidationError:
        raise ValueError(expected) from None
    if column.choices and cell not in column.choices:
        raise ValueError(column.allowed + suggestion(cell, column.choices))
    if isinstance(cell, datetime.datetime):
        instant = cell if cell.tzinfo else cell.replace(tzinfo=zoneinfo.ZoneInfo(time_zone))
        return instant.astimezone(datetime.UTC)
    return cell


def as_list(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def as_written(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.15g}" if isinstance(value, float) else str(value)
