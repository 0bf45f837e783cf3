"""The sheets that shape the question: limits, scenarios and goals."""

from xlrl.schema.fields import Field, Kind, Objective, Refers, Sheet
from xlrl.schema.node_sheets import CAPACITY_SYNONYMS, NODE, product_column

WHERE = Field(
    "Where",
    Kind.TEXT,
    "Which rows, such as Country=China, India or Product<>Laptop. Join conditions with ; . "
    "Blank is all.",
    synonyms=("Filter",),
)


def restriction_sheets(facilities: tuple[str, ...]) -> tuple[Sheet, Sheet]:
    capacities = Sheet(
        "Capacities",
        "Limits for one product at one node.",
        (
            NODE,
            product_column("The product or module. Blank sets the limit for each.", Refers.ITEM),
            Field(
                "Capacity",
                Kind.NUMBER,
                "The most of it that the node can handle.",
                synonyms=CAPACITY_SYNONYMS,
            ),
        ),
        key=("Node", "Product"),
    )
    limits = Sheet(
        "Limits",
        "How many sites may or must be open.",
        (
            Field("Type", Kind.CHOICE, "Blank counts every facility.", choices=facilities),
            WHERE,
            Field("Min open", Kind.WHOLE, "At least this many.", synonyms=("Minimum open", "Min")),
            Field("Max open", Kind.WHOLE, "At most this many.", synonyms=("Maximum open", "Max")),
        ),
    )
    return capacities, limits


def scenarios_sheet() -> Sheet:
    return Sheet(
        "Scenarios",
        "What might change. Rows that share a name apply together.",
        (
            Field("Factor", Kind.NAME, "Optional. The levels of different factors are crossed."),
            Field("Scenario", Kind.NAME, "A name alone is the network unchanged.", required=True),
            Field("Sheet", Kind.TEXT, "The sheet to change."),
            Field("Column", Kind.TEXT, "The column, or the setting, to change."),
            WHERE,
            Field("Change by", Kind.CHANGE, "In proportion: 30% more, or -30%.", low=-1),
            Field("Set to", Kind.ANY, "A new value, in place of Change by."),
            Field(
                "Probability", Kind.SHARE, "Once for each scenario. All blank is equally likely."
            ),
        ),
        synonyms=("Scenario",),
    )


def goal_sheets(objectives: tuple[Objective, ...]) -> tuple[Sheet, Sheet]:
    goals = Sheet(
        "Objectives",
        "The goals. pareto uses the first two rows and compromise uses all.",
        (
            Field(
                "Objective",
                Kind.CHOICE,
                "What to make as good as possible.",
                required=True,
                choices=tuple(objective.name for objective in objectives),
            ),
            Field("Weight", Kind.NUMBER, "Its importance. All blank is equal, or Comparisons."),
            Field("Best", Kind.NUMBER, "A fully satisfying value. Blank works it out.", low=None),
            Field("Worst", Kind.NUMBER, "The worst you accept. Blank works it out.", low=None),
        ),
        key=("Objective",),
    )
    comparisons = Sheet(
        "Comparisons",
        "Judgements in pairs, from which weights and preferences are derived (AHP).",
        (
            Field(
                "Group", Kind.NAME, "Objectives, Criteria, or a criterion's name.", required=True
            ),
            Field("A", Kind.NAME, "The first of the pair.", required=True),
            Field("B", Kind.NAME, "The second of the pair.", required=True),
            Field(
                "Judgement",
                Kind.RATIO,
                "A matters this many times as much as B: 1/9 to 9.",
                required=True,
                above_zero=True,
                synonyms=("Judgment",),
            ),
        ),
        key=("Group", "A", "B"),
    )
    return goals, comparisons
