"""A lane's award: what it costs, and how its winner stands against the runner-up."""

from haulplan.explain.contest import Contest, lane_contest
from haulplan.explain.explanation import Explanation, Section
from haulplan.explain.names import choose_name
from haulplan.explain.takeover import Carriage
from haulplan.explain.wording import money, tonnes
from haulplan.store.reading import Record, RunReader, reading
from haulplan.store.runs import Run

_TABLES = (
    *("carrier_awards", "carrier_coverage", "carrier_negotiation", "carrier_backups"),
    *("carrier_bids", "carrier_demand", "carrier_fleets", "carrier_discounts", "carriers"),
    *("carrier_lane_rules", "product_losses", "products", "truck_types"),
)
_HALF_A_CENT = 0.005


def explain_award(
    run: Run, lane_id: str | None, *, plan: str | None = None, carrier_id: str | None = None
) -> Explanation:
    with reading(run, _TABLES) as reader:
        lanes = reader.values("SELECT DISTINCT lane_id FROM carrier_coverage")
        plans = reader.values("SELECT DISTINCT plan FROM carrier_coverage")
        subject: Record = {
            "lane_id": choose_name(lane_id, lanes, "LANE", "a lane in the tender"),
            "plan": choose_name(plan or "nominal", plans, "--plan", "a plan that was found"),
        }
        reader.set(**subject)
        reader.define("parts", "explain/award/parts.sql")
        parts, (totals,) = reader.select("FROM parts"), reader.rows("explain/award/totals.sql")
        bids = Section("bids", "The bids, for one trip", reader.rows("explain/award/bids.sql"))
        headline = [
            f"{subject['lane_id']} costs {money(totals['lane_cost'], run)} "
            f"for {tonnes(totals['lane_t'])} in the {subject['plan']} plan."
        ]
        if not parts:
            headline.append("It has nothing to carry, so nobody won it.")
            return Explanation(run, subject, totals["lane_cost"], headline, [bids], [])
        contest = lane_contest(reader, parts, totals, carrier_id)
        notes = _backup_notes(reader)

    sections = [_award(parts, totals["lane_cost"]), *_against(contest), _bidders(contest), bids]
    subject["carrier_id"] = contest.winner.carrier_id
    subject["against"] = contest.opponent.name if contest.opponent else None
    headline += _verdict(contest, run)
    return Explanation(run, subject, totals["lane_cost"], headline, sections, notes)


def _award(parts: list[Record], total: float) -> Section:
    rows = [
        {"part": part["carrier_id"] or "spot market"}
        | {name: value for name, value in part.items() if name != "carrier_id"}
        for part in parts
    ]
    return Section("award", "The award", rows, total)


def _against(contest: Contest) -> list[Section]:
    winner, rival = contest.winner, contest.opponent
    if rival is None:
        return []
    rows = [
        {"part": label, "winner_cost": ours, "rival_cost": theirs, "cost": theirs - ours}
        for (label, ours), theirs in zip(winner.costs.items(), rival.costs.values(), strict=True)
        if ours or theirs
    ]
    title = f"{winner.name} against {rival.name}, for the same {tonnes(contest.quantity_t)}"
    headings = {"winner_cost": winner.name, "rival_cost": rival.name, "cost": "difference"}
    return [Section("runner_up", title, rows, rival.cost - winner.cost, headings=headings)]


def _bidders(contest: Contest) -> Section:
    rows = [
        {
            "part": rival.name,
            "trips": rival.trips,
            "rival_cost": rival.cost,
            "difference": rival.cost - contest.winner.cost,
            "obstacles": "; ".join(contest.obstacles(rival)) or None,
        }
        for rival in contest.rivals
    ]
    title = f"If another carried all the tonnes of {contest.winner.name}"
    return Section("rivals", title, rows, headings={"rival_cost": "cost"})


def _verdict(contest: Contest, run: Run) -> list[str]:
    winner, rival = contest.winner, contest.opponent
    holding = f"{winner.name} carries {tonnes(contest.quantity_t)} of it."
    if rival is None:
        return [f"{holding} No carrier bid against it, so there is no runner-up."]
    if rival.carrier_id is None:
        who = "Nobody else bid. The spot market"
    else:
        who = f"The runner-up, {rival.name}," if rival is contest.runner_up else rival.name
    margin = rival.cost - winner.cost
    is_cheaper, obstacles = margin <= -_HALF_A_CENT, contest.obstacles(rival)
    reasons = _reasons(contest, rival, run) if is_cheaper else obstacles
    lines = [
        f"{holding} {who} would cost {_margin(margin, run)}{', but:' if reasons else '.'}",
        *(f"  - {reason}" for reason in reasons),
    ]
    return [*lines, _alternative(contest, run)] if obstacles else lines


def _margin(margin: float, run: Run) -> str:
    if abs(margin) < _HALF_A_CENT:
        return "the same"
    return f"{money(abs(margin), run)} {'more' if margin > 0 else 'less'}"


def _alternative(contest: Contest, run: Run) -> str:
    """A margin against a bidder that cannot take the tonnes is not what a change would cost."""
    free = next((rival for rival in contest.rivals if not contest.obstacles(rival)), None)
    if free is None:
        return "Something stands in the way of every rival."
    name = "the spot market" if free.carrier_id is None else free.name
    margin = _margin(free.cost - contest.winner.cost, run)
    return f"The cheapest with nothing in its way is {name}, which would cost {margin}."


def _reasons(contest: Contest, rival: Carriage, run: Run) -> list[str]:
    """Why a cheaper rival does not have the tonnes."""
    winner, reasons = contest.winner, contest.obstacles(rival)
    credit, caution = winner.credit - rival.credit, rival.caution - winner.caution
    if credit > _HALF_A_CENT:
        reasons.append(
            f"{winner.name} is the incumbent, and is ranked {money(credit, run)} cheaper"
        )
    if caution > _HALF_A_CENT:
        reasons.append(f"the robust plan adds {money(caution, run)} for its losses at their worst")
    if not contest.obstacles(rival) and rival.cost + credit + caution < winner.cost - _HALF_A_CENT:
        reasons.append("the search stopped short of this saving; `solves` has its gap")
    return reasons


def _backup_notes(reader: RunReader) -> list[str]:
    backups = reader.select(
        "FROM carrier_backups WHERE lane_id = getvariable('lane_id') "
        "AND plan = getvariable('plan') AND backup_carrier_id IS NOT NULL"
    )
    return [
        f"If {row['main_carrier_id']} fails, its backup is {row['backup_carrier_id']}, "
        f"which has {'enough' if row['has_spare_trips'] else 'too few'} trips to spare."
        for row in backups
    ]
