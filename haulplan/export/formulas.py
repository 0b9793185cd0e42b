"""A spreadsheet runs some text in a CSV file as a formula. An apostrophe keeps it text."""

import re

# Python and DuckDB both read these patterns.
_FORMULA = r"\s*[=+@-]|[\t\r]"
_PLAIN_NUMBER = r"[+-]?\d+(\.\d+)?"


def defused(text: str) -> str:
    is_formula = re.match(_FORMULA, text) and not re.fullmatch(_PLAIN_NUMBER, text)
    return f"'{text}" if is_formula else text


def defused_sql(column: str) -> str:
    is_formula = (
        f"regexp_matches({column}, '^({_FORMULA})') "
        f"AND NOT regexp_full_match({column}, '{_PLAIN_NUMBER}')"
    )
    return f"if({is_formula}, '''' || {column}, {column})"
