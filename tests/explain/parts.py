"""Reading an explanation."""

import math

import pytest


def section(explanation, name):
    (found,) = (each for each in explanation.sections if each.name == name)
    return found


def costs(explanation, name):
    return {row["part"]: row["cost"] for row in section(explanation, name).rows}


def assert_adds_up(explanation, whole, *names, column="cost"):
    for name in names:
        total = math.fsum(row[column] for row in section(explanation, name).rows)
        assert total == pytest.approx(whole, rel=1e-9, abs=1e-9), name
