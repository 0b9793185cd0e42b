"""The docs' queries, commands and Python run, and their links lead somewhere."""

import re
import shlex

import pytest

import haulplan as api
from tests.helpers import ROOT, copy_case, publish_without_prefect

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ANALYSIS = ROOT / "docs" / "analysis.md"


def blocks(language, pages=PAGES):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [
        pytest.param(block, id=f"{page.name}-{number}")
        for page in pages
        for number, block in enumerate(pattern.findall(page.read_text(encoding="utf-8")), 1)
    ]


@pytest.mark.parametrize("sql", blocks("sql"))
def test_query_has_an_answer(sql, example_runs):
    assert api.query(sql, example_runs.workspace).height > 0


@pytest.mark.parametrize("block", blocks("sh", [ANALYSIS]))
def test_commands_succeed(block, example_runs, haulplan, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for program, *arguments in (shlex.split(line, comments=True) for line in block.splitlines()):
        assert program == "haulplan"
        result = haulplan("-w", example_runs.workspace, *arguments)
        assert result.status == 0, result.err


@pytest.fixture(scope="module")
def small_workspace(tmp_path_factory):
    workspace = copy_case("rates-itemised", tmp_path_factory.mktemp("docs"))
    publish_without_prefect(workspace)
    return workspace


@pytest.mark.parametrize("code", blocks("python", [ANALYSIS]))
def test_python_prints_an_answer(code, small_workspace, monkeypatch, capsys):
    monkeypatch.chdir(small_workspace)

    exec(code, {})

    assert capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8"))

    assert [target for target in targets if not (page.parent / target).exists()] == []
