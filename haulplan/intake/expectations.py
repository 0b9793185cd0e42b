"""Great Expectations suites, generated from the table declarations."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import polars as pl

from haulplan.errors import Fault
from haulplan.intake.great_expectations_setup import import_great_expectations, validate_frame
from haulplan.intake.limits import MOST_FAULTS_PER_RULE
from haulplan.schema import Column, Table
from haulplan.text import suggestion


@dataclass(frozen=True)
class Validation:
    faults: list[Fault]
    result: dict[str, Any]
    """Great Expectations' own account, as JSON."""


def validate(table: Table, rows: pl.DataFrame, needed: Mapping[str, str]) -> Validation:
    """`needed` maps each column that must be filled to the stage that needs it, or to ""."""
    gx = import_great_expectations()
    # Nulls pass every check but "not null", so columns that hold nothing else need no more.
    filled = [column for column in table.columns if rows[column.name].null_count() < rows.height]
    expectations = [
        *(_not_null(gx, name, stage) for name, stage in needed.items()),
        *(expectation for column in filled for expectation in _value_rules(gx, column)),
        *([_unique(gx, table.key)] if table.key else []),
    ]
    columns = dict.fromkeys(name for e in expectations for name in e.meta["columns"])
    outcome = validate_frame(_as_pandas(rows.select(*columns)), table.name, expectations)
    faults = [f for result in outcome.results if not result.success for f in _faults(rows, result)]
    return Validation(faults, outcome.to_json_dict())


def _as_pandas(rows: pl.DataFrame) -> Any:
    # Ids repeat a lot, and as categories they take a fraction of the memory.
    texts = rows.select(pl.col(pl.String))
    return rows.cast({c.name: pl.Enum(c.drop_nulls().unique().sort()) for c in texts}).to_pandas()


def _meta(expected: str, *columns: str, choices: tuple[str, ...] = ()) -> dict[str, Any]:
    return {"expected": expected, "columns": list(columns), "choices": list(choices)}


def _not_null(gx: ModuleType, column: str, stage: str) -> Any:
    expected = f"a value: the {stage} stage needs it" if stage else "a value"
    return gx.expectations.ExpectColumnValuesToNotBeNull(
        column=column, meta=_meta(expected, column)
    )


def _value_rules(gx: ModuleType, column: Column) -> Iterator[Any]:
    meta = _meta(column.allowed, column.name, choices=column.choices)
    if column.choices:
        yield gx.expectations.ExpectColumnValuesToBeInSet(
            column=column.name, value_set=list(column.choices), meta=meta
        )
    elif column.allowed:
        yield gx.expectations.ExpectColumnValuesToBeBetween(
            column=column.name,
            min_value=column.at_least if column.above is None else column.above,
            max_value=column.at_most if column.below is None else column.below,
            strict_min=column.above is not None,
            strict_max=column.below is not None,
            meta=meta,
        )


def _unique(gx: ModuleType, key: tuple[str, ...]) -> Any:
    meta = _meta(f"only one row for each {' and '.join(key)}", *key)
    if len(key) == 1:
        return gx.expectations.ExpectColumnValuesToBeUnique(column=key[0], meta=meta)
    return gx.expectations.ExpectCompoundColumnsToBeUnique(
        column_list=list(key), ignore_row_if="never", meta=meta
    )


def _faults(rows: pl.DataFrame, result: Any) -> Iterator[Fault]:
    meta = result.expectation_config.meta
    positions = result.result.get("unexpected_index_list")
    if not positions:
        raise RuntimeError(f"Great Expectations could not check {meta}: {result.exception_info}")
    failed = rows[positions[:MOST_FAULTS_PER_RULE]].select(
        "source_file", "source_line", *meta["columns"]
    )
    for file, line, *cells in failed.iter_rows():
        value = ", ".join(_as_typed(cell) for cell in cells)
        expected = meta["expected"] + suggestion(value, meta["choices"])
        yield Fault(file, expected, line, " + ".join(meta["columns"]), value)


def _as_typed(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)
