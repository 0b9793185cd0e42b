"""One change to an input table, as scenarios and sweeps state it."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from haulplan.catalog import INPUT_TABLES
from haulplan.errors import Fault
from haulplan.scenarios.cells import as_list, as_written, typed_cell
from haulplan.schema import Column
from haulplan.schema.column import ColumnType
from haulplan.settings import Section
from haulplan.text import suggestion

Factor = Annotated[float, Field(ge=0, le=1e6, strict=True)]
WHERE_DESCRIPTION = (
    "By column: the value, or a list of values, that a row must have. "
    '`""` is an empty cell. Default: every row.'
)


class Change(Section):
    table: str = Field(description="The input table to change.")
    where: dict[str, Any] = Field({}, description=WHERE_DESCRIPTION)
    scale: dict[str, Factor] = Field({}, description="By column: a factor; 1.15 adds 15%.")
    set: dict[str, Any] = Field({}, description='By column: the new value. `""` empties the cell.')
    remove: bool = Field(False, description="Remove the rows, and the rows that belong to them.")

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        if self.remove == bool(self.scale or self.set):
            raise ValueError("either scale or set, or else remove = true")
        if both := self.scale.keys() & self.set.keys():
            raise ValueError(f"{min(both)} under only one of scale and set")
        return self

    def faults(self, place: str) -> Iterator[Fault]:
        """What is wrong whatever the data: names and types."""
        if self.table not in INPUT_TABLES:
            expected = f"an input table{suggestion(self.table, INPUT_TABLES)}"
            yield Fault(place, expected, column="table", value=self.table)
            return
        table = INPUT_TABLES[self.table]
        for key in ("where", "scale", "set"):
            for name, value in getattr(self, key).items():
                if name in table.column_names:
                    yield from _value_faults(place, key, table[name], value)
                else:
                    expected = f"a column of {table.name}{suggestion(name, table.column_names)}"
                    yield Fault(place, expected, column=key, value=name)

    def action(self) -> str:
        """What it does, in a few words."""
        actions = [f"{name} × {as_written(factor)}" for name, factor in self.scale.items()]
        actions += (f"{name} = {as_written(value) or 'empty'}" for name, value in self.set.items())
        return ", ".join(actions) or "removed"


def _value_faults(place: str, key: str, column: Column, value: object) -> Iterator[Fault]:
    if key == "scale":
        if column.type not in (ColumnType.NUMBER, ColumnType.INTEGER):
            yield Fault(place, "a column of numbers", column=key, value=column.name)
        return
    # An empty list is no cell either, and so draws the same fault.
    for cell in (as_list(value) or [value]) if key == "where" else [value]:
        try:
            typed_cell(column, cell, "UTC")
        except ValueError as error:
            yield Fault(place, str(error), column=f"{key}.{column.name}", value=as_written(cell))
