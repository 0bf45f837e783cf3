"""The sheets that every model has, and how a model adds to them."""

from collections.abc import Mapping
from dataclasses import replace

from xlrl.schema.fields import Field, Kind, NodeType, Objective, Refers, Schema, Sheet
from xlrl.schema.methods import HEURISTICS, METHODS
from xlrl.schema.planning import PERIOD, PERIODS, SOURCES, service, sizes
from xlrl.schema.settings import ITERATIONS, common_settings

STATUSES = ("Candidate", "Existing", "Open", "Closed")
ALL_LEGS = "All"

_COST_SYNONYMS = {
    "Fixed cost": ("Fixed operating cost", "Total fixed cost"),
    "Unit cost": ("Variable cost", "Cost per unit", "Variable cost per unit", "Handling cost"),
    "Closing cost": ("Closure cost",),
}
_CAPACITY_SYNONYMS = (
    "Max capacity",
    "Maximum capacity",
    "Overall capacity",
    "Total capacity",
    "Max throughput",
)

_NODE = Field(
    "Node",
    Kind.NAME,
    "A name from the Nodes sheet.",
    required=True,
    refers=Refers.NODE,
    synonyms=("Node name", "Name", "Node ID", "ID"),
)
_WHERE = Field(
    "Where",
    Kind.TEXT,
    "Which rows, such as Country=China, India or Product<>Laptop. Join conditions with ; . "
    "Blank is all.",
    synonyms=("Filter",),
)


def extend(
    *,
    model: str,
    title: str,
    question: str,
    source: str,
    node_types: tuple[NodeType, ...],
    legs: tuple[str, ...],
    columns: Mapping[str, tuple[Field, ...]],
    sheets: tuple[Sheet, ...] = (),
    settings: tuple[Field, ...] = (),
    objectives: tuple[Objective, ...] = (),
    heuristics: tuple[str, ...] = (),
) -> Schema:
    """A model's schema: the common one, with the model's own columns, sheets and settings.

    A column or setting that has a common one's name takes its place.
    """
    facilities = tuple(kind.name for kind in node_types if kind.facility)
    objectives = (Objective("Cost"), *objectives, Objective("Emissions"), Objective("Distance"))
    methods = tuple(name for name in METHODS if name in heuristics or name not in HEURISTICS)
    if "lagrangian" in heuristics:
        settings = (*settings, ITERATIONS)
    common = (
        _nodes(node_types, facilities),
        *sheets,
        _volumes(),
        _costs(facilities),
        *_lanes(legs),
        _exchange_rates(),
        *_restrictions(facilities),
        _scenarios(),
        *_goals(objectives),
        sizes(_NODE),
        service(_WHERE),
        PERIODS,
        SOURCES,
    )
    return Schema(
        model,
        title,
        question,
        source,
        node_types,
        legs,
        objectives,
        methods,
        _merge(common_settings(model, methods, facilities), settings),
        tuple(_fitted(s, model, columns.get(s.name, ())) for s in common if model not in s.not_in),
    )


def _fitted(sheet: Sheet, model: str, own: tuple[Field, ...]) -> Sheet:
    """The sheet as one model has it, with the newer columns last."""
    columns = {c.name: c for c in _merge(sheet.columns, own) if model not in c.not_in}
    if revenue := columns.get("Unit revenue"):
        columns[revenue.name] = replace(revenue, node_types=columns["Unit cost"].node_types)
    amounts = [column for column in own if column.kind is Kind.NUMBER]
    if sheet.name == "Volumes" and len(amounts) == 1:
        columns[amounts[0].name] = replace(
            amounts[0], synonyms=("Quantity", "Qty", "Volume", "Units")
        )
    return replace(sheet, columns=tuple(sorted(columns.values(), key=lambda c: c.since)))


def _merge(common: tuple[Field, ...], own: tuple[Field, ...]) -> tuple[Field, ...]:
    return tuple({field.name: field for field in (*common, *own)}.values())


def _product(help: str, refers: Refers) -> Field:
    synonyms = ("Item", "SKU", "Module") if refers is Refers.ITEM else ("Item", "SKU")
    return Field("Product", Kind.NAME, help, refers=refers, synonyms=synonyms)


def _nodes(node_types: tuple[NodeType, ...], facilities: tuple[str, ...]) -> Sheet:
    return Sheet(
        "Nodes",
        "Every place in the network: where volume arises, and the sites that could serve it.",
        (
            replace(_NODE, help="A name that no other node has.", refers=None),
            Field(
                "Type",
                Kind.CHOICE,
                "The node's role in the network.",
                required=True,
                choices=tuple(kind.name for kind in node_types),
                synonyms=("Node type", "Role", "Kind"),
            ),
            Field("Site", Kind.NAME, "The place. Nodes at one site are no distance apart."),
            Field("Country", Kind.NAME, "The country, for filters and rules."),
            Field("Region", Kind.NAME, "Any grouping of your own, for filters and rules."),
            Field(
                "Currency",
                Kind.NAME,
                "The currency of this node's rows on Costs. Blank is the base currency.",
                refers=Refers.CURRENCY,
                synonyms=("Ccy", "Currency code"),
            ),
            Field(
                "Latitude",
                Kind.COORDINATE,
                "Degrees north; south is negative.",
                low=-90,
                high=90,
                synonyms=("Lat",),
            ),
            Field(
                "Longitude",
                Kind.COORDINATE,
                "Degrees east; west is negative.",
                low=-180,
                high=180,
                synonyms=("Lng", "Lon", "Long"),
            ),
            Field("X", Kind.COORDINATE, "Position on a flat map, in place of longitude.", low=None),
            Field("Y", Kind.COORDINATE, "Position on a flat map, in place of latitude.", low=None),
            Field(
                "Status",
                Kind.CHOICE,
                "Candidate: may open. Existing: open today, may close. Open: must stay. "
                "Closed: may not be used.",
                default="Candidate",
                choices=STATUSES,
            ),
            Field(
                "Capacity",
                Kind.NUMBER,
                "The most that the node can handle, over all products. Blank is unlimited.",
                synonyms=_CAPACITY_SYNONYMS,
            ),
            Field(
                "Emissions", Kind.NUMBER, "Emitted while the site is open.", node_types=facilities
            ),
            *_newer_node_columns(facilities),
        ),
        key=("Node",),
        required=True,
        synonyms=("Node", "Locations"),
    )


def _newer_node_columns(facilities: tuple[str, ...]) -> tuple[Field, ...]:
    return (
        Field(
            "City",
            Kind.TEXT,
            "Looked up if the node has no coordinates. Blank looks up its Site, or its name.",
            synonyms=("Town",),
            since=2,
            needs="Locate places",
        ),
        Field(
            "State",
            Kind.TEXT,
            "The state or province, where several cities share a name.",
            synonyms=("Province",),
            since=2,
            needs="Locate places",
        ),
        Field(
            "Min throughput",
            Kind.NUMBER,
            "The least that the site handles if it is open.",
            node_types=facilities,
            synonyms=("Minimum throughput",),
            since=2,
        ),
        Field(
            "Current size",
            Kind.NAME,
            "Which of its Sizes a site that is open today has.",
            node_types=facilities,
            since=2,
            not_in=("repair-capacity",),
            needs="Sizes",
        ),
        replace(
            PERIOD,
            name="Not before",
            help="The first period of a roadmap in which the site may open, close or change size.",
            node_types=facilities,
        ),
    )


def _volumes() -> Sheet:
    return Sheet(
        "Volumes",
        "How much arises where, for the same period as the fixed costs.",
        (
            _NODE,
            _product("May be blank if there is only one.", Refers.PRODUCT),
            Field(
                "Unserved cost",
                Kind.MONEY,
                "For each unit that is left unserved, in the base currency. Blank: all is served.",
                since=2,
                not_in=("service-parts",),
            ),
            Field(
                "Served by",
                Kind.NAME,
                "The node or site that serves this row today. It binds only today's cost.",
                refers=Refers.PLACE,
                since=2,
            ),
            PERIOD,
        ),
        key=("Node", "Product", "Period"),
        required=True,
        synonyms=("Volume",),
    )


def node_cost(name: str, help: str, *node_types: str, per_node: bool = False) -> Field:
    """A column of the Costs sheet."""
    return Field(
        name,
        Kind.MONEY,
        help,
        node_types=node_types,
        per_node=per_node,
        local_money=True,
        synonyms=_COST_SYNONYMS.get(name, ()),
    )


def _costs(facilities: tuple[str, ...]) -> Sheet:
    closing = "Paid if an Existing site is shut. Negative if selling it brings money in."
    opening = "Paid once if a site that is not open today opens."
    return Sheet(
        "Costs",
        "What each node costs, in its own currency.",
        (
            _NODE,
            _product("Blank serves every product. A row that names one wins.", Refers.ITEM),
            node_cost("Fixed cost", "Paid if the site is open.", *facilities, per_node=True),
            replace(node_cost("Closing cost", closing, *facilities, per_node=True), low=None),
            node_cost("Unit cost", "Paid for each unit that the site takes in.", *facilities),
            replace(node_cost("Opening cost", opening, *facilities, per_node=True), since=2),
            replace(
                node_cost("Unit revenue", "Earned for each unit, as Unit cost is paid."), since=2
            ),
            PERIOD,
        ),
        key=("Node", "Product", "Period"),
        synonyms=("Cost",),
    )


def _lanes(legs: tuple[str, ...]) -> tuple[Sheet, Sheet]:
    end = Field("From", Kind.NAME, "A node or a site.", required=True, refers=Refers.PLACE)
    choices = (ALL_LEGS, *legs) if legs else ()
    leg = Field("Leg", Kind.CHOICE, "Blank serves every leg.", choices=choices)
    naming = "" if legs else "Two types from Nodes, such as Store to Depot. "
    distances = Sheet(
        "Distances",
        "Lanes that coordinates do not give, or give badly. A row also serves the way back "
        "unless that has its own.",
        (
            replace(end, synonyms=("Origin", "Source")),
            replace(end, name="To", synonyms=("Destination", "Dest")),
            leg,
            Field("Distance", Kind.DISTANCE, "One way. Blank takes it from coordinates."),
            Field(
                "Time",
                Kind.TIME,
                "One way. Blank takes the rate on Transport.",
                synonyms=("Transit time", "Travel time"),
            ),
            Field(
                "Unit cost",
                Kind.MONEY,
                "To move one unit one way. Blank takes the rate on Transport.",
                local_money=True,
                synonyms=("Lane cost", "Cost per unit"),
            ),
            Field(
                "Currency",
                Kind.NAME,
                "The currency of this row's cost. Blank is the base currency.",
                refers=Refers.CURRENCY,
            ),
            Field("Emissions", Kind.NUMBER, "For one unit one way. Blank takes the rate."),
        ),
        key=("From", "To", "Leg"),
        synonyms=("Distance", "Lanes"),
    )
    transport = Sheet(
        "Transport",
        "Rates that turn a distance into cost, time and emissions.",
        (
            replace(
                leg, help=f"{naming}All fills the rates that a leg leaves blank.", required=True
            ),
            Field(
                "Cost per distance",
                Kind.MONEY,
                "For one unit, in the base currency.",
                synonyms=("Cost per unit per distance", "Rate per distance"),
            ),
            Field("Time per distance", Kind.NUMBER, "Travel time for one km or mile."),
            Field("Emissions per distance", Kind.NUMBER, "For one unit over one km or mile."),
            Field(
                "Cost per unit",
                Kind.MONEY,
                "A flat amount for one unit one way, on top of Cost per distance.",
                since=2,
            ),
            Field(
                "Up to",
                Kind.DISTANCE,
                "A band: a lane takes its leg's shortest band that reaches. Blank is any distance.",
                since=2,
            ),
        ),
        key=("Leg", "Up to"),
        synonyms=("Transport rates",),
    )
    return distances, transport


def _exchange_rates() -> Sheet:
    return Sheet(
        "Exchange rates",
        "What each currency is worth in the base currency.",
        (
            Field("Currency", Kind.NAME, "A code such as EUR.", required=True),
            Field(
                "Rate",
                Kind.NUMBER,
                "Base currency for one unit of this currency.",
                required=True,
                above_zero=True,
                synonyms=("Exchange rate", "FX rate"),
            ),
            PERIOD,
        ),
        key=("Currency", "Period"),
        synonyms=("Exchange rate", "FX rates"),
    )


def _restrictions(facilities: tuple[str, ...]) -> tuple[Sheet, Sheet]:
    capacities = Sheet(
        "Capacities",
        "Limits for one product at one node.",
        (
            _NODE,
            _product("The product or module. Blank sets the limit for each.", Refers.ITEM),
            Field(
                "Capacity",
                Kind.NUMBER,
                "The most of it that the node can handle.",
                synonyms=_CAPACITY_SYNONYMS,
            ),
        ),
        key=("Node", "Product"),
    )
    limits = Sheet(
        "Limits",
        "How many sites may or must be open.",
        (
            Field("Type", Kind.CHOICE, "Blank counts every facility.", choices=facilities),
            _WHERE,
            Field("Min open", Kind.WHOLE, "At least this many.", synonyms=("Minimum open", "Min")),
            Field("Max open", Kind.WHOLE, "At most this many.", synonyms=("Maximum open", "Max")),
        ),
    )
    return capacities, limits


def _scenarios() -> Sheet:
    return Sheet(
        "Scenarios",
        "What might change. Rows that share a name apply together.",
        (
            Field("Factor", Kind.NAME, "Optional. The levels of different factors are crossed."),
            Field("Scenario", Kind.NAME, "A name alone is the network unchanged.", required=True),
            Field("Sheet", Kind.TEXT, "The sheet to change."),
            Field("Column", Kind.TEXT, "The column, or the setting, to change."),
            _WHERE,
            Field("Change by", Kind.CHANGE, "In proportion: 30% more, or -30%.", low=-1),
            Field("Set to", Kind.ANY, "A new value, in place of Change by."),
            Field(
                "Probability", Kind.SHARE, "Once for each scenario. All blank is equally likely."
            ),
        ),
        synonyms=("Scenario",),
    )


def _goals(objectives: tuple[Objective, ...]) -> tuple[Sheet, Sheet]:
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


def volume(name: str, help: str, *node_types: str) -> Field:
    """A quantity on the Volumes sheet."""
    return Field(name, Kind.NUMBER, help, node_types=node_types)


def catalogue(name: str, help: str, *columns: Field, required: bool = True) -> Sheet:
    """The sheet that lists the products, or the modules: a row for each."""
    singular = name.removesuffix("s")
    key = Field(singular, Kind.NAME, f"A name that no other {singular.lower()} has.", required=True)
    return Sheet(name, help, (key, *columns), (singular,), required, synonyms=(singular,))
