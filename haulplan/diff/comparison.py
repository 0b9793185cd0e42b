"""Everything that differs between two runs."""

from collections.abc import Iterator
from dataclasses import dataclass

from haulplan.diff.difference import Difference
from haulplan.diff.inputs import TableChanges, input_changes
from haulplan.diff.results import doubts, result_differences
from haulplan.diff.settings import setting_differences
from haulplan.store.runs import Run


@dataclass(frozen=True)
class Comparison:
    before: Run
    after: Run
    settings: list[Difference]
    inputs: list[TableChanges]
    results: list[Difference]
    notes: list[str]

    def rows(self) -> Iterator[Difference]:
        """All of it in one shape, for CSV and JSON."""
        old, new = self.before, self.after
        yield Difference("runs", "run_id", None, None, old.run_id, new.run_id)
        for key in ("flow", "scenario"):
            yield Difference("runs", key, None, None, old.manifest[key], new.manifest[key])
        yield from self.settings
        for table in self.inputs:
            yield from table.counts()
            yield from table.details()
        yield from self.results
        yield from (Difference("notes", note, None, None, None, None) for note in self.notes)


def compare_runs(before: Run, after: Run) -> Comparison:
    results = list(result_differences(before, after))
    return Comparison(
        before,
        after,
        list(setting_differences(before, after)),
        input_changes(before, after),
        results,
        list(doubts(before, after, results)),
    )
