"""Which rows of an input table differ."""

from haulplan.catalog import INPUT_TABLES
from haulplan.diff.inputs import table_changes
from tests.helpers import typed


def details(name, old, new):
    table = INPUT_TABLES[name]
    changes = table_changes(table, *(table.conform(typed(name, rows)) for rows in (old, new)))
    return [(row.item, row.figure, row.before, row.after) for row in changes.details()]


def test_rows_are_matched_by_key_whatever_their_order():
    old = {"site_id": ["a", "b", "c"], "region": ["x", None, "x"], "handling_h": [1, 2, 3]}
    new = {"site_id": ["d", "b", "a"], "region": ["x", "y", "x"], "handling_h": [3, 2.5, 1]}

    assert details("sites", old, new) == [
        ("b", "region", None, "y"),
        ("b", "handling_h", 2, 2.5),
        ("c", "row", "present", "removed"),
        ("d", "row", "absent", "added"),
    ]


def test_an_empty_cell_in_a_key_matches_itself():
    old = {"region": [None], "product_id": ["p"], "growth_share": [0.1]}

    assert details("growth", old, old | {"growth_share": [0.2]}) == [
        ("p", "growth_share", 0.1, 0.2)
    ]


def test_without_a_key_equal_rows_are_counted_one_for_one():
    old = {"lane_id": ["a", "a", "a", "b", "b"], "volume_l": [5, 5, 9, 1, 1]}
    new = {"lane_id": ["b", "a", "a", "a"], "volume_l": [1, 9, 5, 12]}

    assert details("shipments", old, new) == [
        ("a", "volume_l", 5, 12),
        ("b", "row", "present", "removed"),
    ]
