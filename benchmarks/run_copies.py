"""Large runs made without solving: a small run's network, repeated side by side."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from haulplan.store.runs import MANIFEST

PLACE_IDS = (
    *("site_id", "from_site", "to_site", "origin", "destination", "depot_id", "end_depot_id"),
    *("road_id", "lane_id", "truck_id", "trip_id", "order_id", "loop_id", "fuel_station_id"),
    *("carrier_id", "main_carrier_id", "backup_carrier_id"),
)
_COPIES_PER_ROW = 6
_DEGREES_EAST, _DEGREES_NORTH = 5.5, 3.2


def read_tables(folder: Path) -> dict[str, pl.DataFrame]:
    return {file.stem: pl.read_parquet(file, glob=False) for file in folder.glob("*.parquet")}


def write_run(
    folder: Path, tables: Mapping[str, pl.DataFrame], manifest: Mapping[str, Any]
) -> dict[str, Any]:
    """Write a run folder, and return its manifest with these tables in it."""
    folder.mkdir(parents=True)
    for name, rows in tables.items():
        rows.write_parquet(folder / f"{name}.parquet")
    written = {**manifest, "tables": {name: {"rows": rows.height} for name, rows in tables.items()}}
    (folder / MANIFEST).write_text(json.dumps(written), encoding="utf-8")
    return written


def repeated(rows: pl.DataFrame, copies: int) -> pl.DataFrame:
    """Each copy has ids, places and volumes of its own, so that none compresses away."""
    ids = [name for name in PLACE_IDS if name in rows.columns]
    if not ids:
        return rows
    copy = pl.col("copy")
    return (
        rows.join(pl.DataFrame({"copy": range(copies)}), how="cross")
        .with_columns(
            pl.col(ids) + "-" + copy.cast(pl.String),
            pl.col("^longitude$") + copy % _COPIES_PER_ROW * _DEGREES_EAST,
            pl.col("^latitude$") + copy // _COPIES_PER_ROW * _DEGREES_NORTH,
            pl.col("^(level|delivered|volume|capacity|safety)_l$") * (1 + copy / 997),
            pl.selectors.datetime() + pl.duration(minutes=copy),
        )
        .drop("copy")
    )
