import subprocess
import sys

import polars as pl
import pytest

from tests.helpers import CASES, snapshot, write_raw


def test_init_never_overwrites(haulplan, case):
    before = snapshot(case)

    result = haulplan("init", "-w", case)

    assert result.status == 2
    assert snapshot(case) == before


def test_blank_templates_can_be_filled_in_part(haulplan, tmp_path):
    assert haulplan("init", "--blank", "-w", tmp_path).status == 0
    assert "at least one stage" in haulplan("check", "-w", tmp_path).err

    for file in (CASES / "rates-itemised/data/raw").iterdir():
        (tmp_path / "data/raw" / file.name).write_bytes(file.read_bytes())
    assert haulplan("check", "-w", tmp_path).status == 0


def test_check_solves_no_stage_that_its_checks_do_not_need(haulplan, case):
    """The budget reads this supply plan, which is infeasible; its checks read only the rates."""
    write_raw(
        case,
        supply_nodes="site_id,supply_l,demand_l\nabadan,1,0\nray,0,2\n",
        supply_links="from_site,to_site,cost_per_l\nabadan,ray,1\n",
    )

    assert haulplan("check", "-w", case).out.endswith("supply, budget.\n")


def test_synthetic_distributor_is_seeded(haulplan, tmp_path):
    for name in "ab":
        assert haulplan("init", "--size", 30, "-w", tmp_path / name).status == 0

    assert pl.read_csv(tmp_path / "a/data/raw/tanks.csv").filter(product_id="diesel").height >= 30
    assert sorted(snapshot(tmp_path / "a").values()) == sorted(snapshot(tmp_path / "b").values())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check"], "haulplan init"),
        (["run", "yearly"], "haulplan init"),
        (["query", "SELECT 1"], "haulplan run yearly"),
        (["solve", "rats", "--out", "o"], "did you mean rates?"),
        (["solve", "rates", "--out", "data/raw"], "outside data/raw"),
        (["init", "--size", "0"], "at least 1"),
    ],
)
def test_mistakes_exit_2_with_advice_and_leave_nothing(
    haulplan, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.chdir(tmp_path)

    result = haulplan(*arguments)

    assert result.status == 2
    assert message in result.err
    assert not list(tmp_path.iterdir())


def test_help_and_query_import_nothing_heavy():
    script = "import sys, haulplan.cli, haulplan.store.query; print(*sys.modules)"

    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()

    assert not {"prefect", "great_expectations", "polars", "pandas", "pydantic"} & set(modules)
