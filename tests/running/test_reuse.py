import os
import re
from dataclasses import astuple, replace
from functools import partial

import pytest

from haulplan.catalog import INPUT_TABLES, STAGES
from haulplan.errors import InputError
from haulplan.execution import StageReport, read_table, run_stage
from haulplan.intake.pipeline import ingest
from haulplan.parallel import Workers
from haulplan.running.fingerprints import Code, installed_code, stage_fingerprint
from haulplan.running.reuse import Reuse
from haulplan.selection import Goal
from haulplan.settings_file import load_settings
from haulplan.store.drafts import drafting
from haulplan.workspace import Workspace
from tests.helpers import ROOT, edit_raw, settings_with, typed, write_raw


def run(folder, fresh=False):
    """The stages computed, with every report and table."""
    workspace = Workspace.at(folder)
    settings = load_settings(workspace)
    with drafting(workspace, "yearly", fresh=fresh) as draft:
        reports = [
            Reuse(draft, settings).stage(
                STAGES[name], partial(run_stage, STAGES[name], draft.folder, settings, Workers(1))
            )
            for name in ingest(workspace, Goal.flow("yearly"), draft.folder, settings).stages
        ]
        return (
            [report.stage for report in reports if not report.reused_from],
            [replace(report, seconds=0, reused_from=None) for report in reports],
            {file.name: file.read_bytes() for file in draft.folder.iterdir()},
        )


def stages_affected(settings, code):
    return {
        name
        for name, stage in STAGES.items()
        if stage_fingerprint(stage, ROOT, settings, code)
        != stage_fingerprint(stage, ROOT, settings_with(), installed_code("test"))
    }


def test_only_what_depends_on_a_change_is_computed_again(case):
    computed, *first = run(case)
    assert computed == ["routes", "rates", "budget"]

    moved = case.rename(case.with_name("moved"))
    assert run(moved) == ([], *first)

    edit_raw(moved, "retail_costs", "50000000", "60000000")
    assert run(moved)[0] == ["budget"]
    assert run(moved, fresh=True)[0] == computed


@pytest.mark.parametrize(
    ("change", "affected"),
    [
        ({"planning_date": "2031-01-01"}, {"deliveries", "refuelling"}),
        ({"deliveries": {"history_weeks": 3}}, {"deliveries", "siting"}),
        ({"budget": {"inflation_share": 0.3}}, {"budget"}),
        ({"seed": 5}, set(STAGES)),
        ({"workers": 7, "execution": {"grace_s": 1}}, set()),
    ],
)
def test_a_setting_counts_for_the_stages_that_read_it(change, affected):
    assert stages_affected(settings_with(**change), installed_code("test")) == affected


@pytest.mark.parametrize(
    ("changed", "affected"),
    [
        ("rates/tariffs.py", {"rates"}),
        ("budget/budget.sql", {"budget"}),
        ("solver.py", set(STAGES)),
        ("ortools", set(STAGES)),
    ],
)
def test_code_counts_for_the_stages_that_can_run_it(changed, affected):
    code = installed_code("test")
    edited = ({**facts, changed: "new"} if changed in facts else facts for facts in astuple(code))

    assert stages_affected(settings_with(), Code(*edited)) == affected


@pytest.mark.parametrize("name", STAGES)
def test_a_stage_uses_nothing_that_its_fingerprint_leaves_out(name):
    files = (*ROOT.glob(f"haulplan/{name}/**/*.py"), *ROOT.glob(f"sql/**/{name}/**/*.sql"))
    source = "\n".join(file.read_text(encoding="utf-8") for file in files)
    stage = STAGES[name]

    assert set(re.findall(r"from haulplan\.(\w+)", source)) & set(STAGES) == {name}
    declared = {STAGES[section].settings.__name__ for section in (name, *stage.reads_settings)}
    assert set(re.findall(r"\.of\((\w+Settings)\)", source)) <= declared
    assert stage.reads_planning_date or not re.search(r"general\.today|\('today'\)", source)


def test_a_file_is_parsed_again_unless_its_bytes_name_and_settings_are_the_same(tmp_path):
    workspace, goal = Workspace.at(tmp_path), Goal.stage("rates")
    write_raw(tmp_path, products="product_id;density_kg_per_l;colour\ndiesel;0,8;red\n")
    file = workspace.raw_dir / "products.csv"

    def read(**overrides):
        settings = load_settings(workspace, None, overrides)
        with drafting(workspace, "yearly") as draft:
            intake = ingest(workspace, goal, draft.folder, settings, Reuse(draft, settings).table)
            rows = read_table(draft.folder, "products").select("density_kg_per_l", "source_file")
        return rows.row(0), intake.inputs, intake.notices, intake.faults

    first = read()
    (entry,) = workspace.cache_dir.iterdir()
    written = entry.stat().st_ino
    assert (read(), entry.stat().st_ino) == (first, written)

    saved = file.stat()
    edit_raw(tmp_path, "products", "0,8", "0,7")
    os.utime(file, ns=(saved.st_atime_ns, saved.st_mtime_ns))
    assert read()[0] == (0.7, "data/raw/products.csv")
    file.rename(file.with_suffix(".txt"))
    assert read()[0] == (0.7, "data/raw/products.txt")
    assert read(**{"sources.products.units.density_kg_per_l": "g/l"})[0][0] == 0.0007
    for _ in range(2):
        assert "'0,7'" in str(InputError(read(**{"sources.all.decimal_mark": "."})[3]))


def test_validation_is_reused_only_for_the_same_rows_and_needs_with_no_faults(case):
    with drafting(Workspace.at(case), "yearly") as draft:

        def check(density, needed):
            rows = typed("products", {"product_id": ["diesel"], "density_kg_per_l": [density]})
            rows.write_parquet(draft.folder / "products.parquet")
            rows = read_table(draft.folder, "products")
            found = Reuse(draft, settings_with()).validation(INPUT_TABLES["products"], rows, needed)
            return len(found.faults), "reused_from" in found.result["meta"]

        assert [check(0.8, {}), check(0.8, {})] == [(0, False), (0, True)]
        assert check(0.8, {"price_per_l": "rates"}) == (1, False)
        assert [check(-1.0, {}), check(-1.0, {})] == [(1, False), (1, False)]


def test_sql_checks_are_reused_only_for_the_same_tables_and_day_with_no_faults(case):
    workspace = Workspace.at(case)

    def check(day="2027-01-01"):
        settings = load_settings(workspace, None, {"planning_date": day})
        with drafting(workspace, "yearly") as draft:
            reuse = Reuse(draft, settings)
            intake = ingest(workspace, Goal.flow("yearly"), draft.folder, settings, reuse.table)
            tables = {name: read_table(draft.folder, name) for name in intake.inputs}
            faults, warnings = reuse.input_checks(intake.stages, tables, settings, set())
        return len(faults), warnings, {f.stat().st_ino for f in workspace.cache_dir.glob("check*")}

    faults, warnings, _ = first = check()
    assert not faults and warnings
    assert check() == first
    assert len(check("2027-01-02")[2]) == 2
    edit_raw(case, "products", "kerosene", "unknown")
    assert check()[0] and check()[0]


def test_the_previous_plan_counts_only_while_a_table_refers_to_it(case):
    stage = replace(STAGES["budget"], refers_to_previous=("products",))
    with drafting(Workspace.at(case), "yearly") as draft:

        def is_reused(cost):
            previous = {"budget": typed("budget", {"cost": [cost]})}
            compute = partial(StageReport, "budget", 0.0, [], [], [], [])
            report = Reuse(draft, settings_with()).stage(stage, compute, previous=previous)
            return report.reused_from is not None

        assert [is_reused(1.0), is_reused(2.0)] == [False, True]
        typed("products", {"product_id": ["a"]}).write_parquet(draft.folder / "products.parquet")
        assert [is_reused(1.0), is_reused(2.0), is_reused(1.0)] == [False, False, True]
