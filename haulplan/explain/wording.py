"""Figures as they appear in sentences."""

import math

from haulplan.store.runs import Run


def currency_of(run: Run) -> str:
    return str(run.manifest["settings"].get("currency", ""))


def money(amount: float, run: Run) -> str:
    return f"{amount:,.2f} {currency_of(run)}".rstrip()


def decimals_for(size: float) -> int:
    """Enough for four digits, and never fewer than two."""
    return min(max(3 - math.floor(math.log10(abs(size))), 2), 10) if size else 2


def percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def tonnes(quantity_t: float) -> str:
    return f"{quantity_t:,.1f} t"
