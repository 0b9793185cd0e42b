"""The result of a sensitivity run."""

from haulplan.schema import Table, boolean, category, number, text

SENSITIVITY = Table(
    "sensitivity",
    "One row per sweep, step and measure: the measure with that one change, beside the base.",
    (
        text("sweep", "What was varied"),
        text("step", "By how much, in words: +10%, or = 0.04"),
        number("factor", "factor", "What it was multiplied by; empty where it was set to a value"),
        text("measure", "The figure that was watched"),
        text("unit", "Of base_value, value, change and margin"),
        category(
            "status",
            ("solved", "infeasible", "invalid", "failed"),
            "Whether the step has a value. If not: no plan keeps the rules, the changed input "
            "breaks a check, or a solver stopped",
        ),
        number("base_value", "", "The measure with nothing changed"),
        number("value", "", "The measure at this step"),
        number("change", "", "value − base_value"),
        number("change_share", "share", "change / base_value"),
        number("margin", "", "How much of a change the searches alone could cause; 0 if exact"),
        boolean("is_effect", "The change is larger than the margin"),
        text("note", "Why there is no value, or why it is in doubt"),
    ),
    key=("sweep", "step", "measure"),
)
