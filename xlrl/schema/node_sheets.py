"""Nodes, Volumes and Costs: the sheets with a row for a node."""

from dataclasses import replace

from xlrl.schema.fields import Field, Kind, NodeType, Refers, Sheet
from xlrl.schema.planning import PERIOD

STATUSES = ("Candidate", "Existing", "Open", "Closed")


_COST_SYNONYMS = {
    "Fixed cost": ("Fixed operating cost", "Total fixed cost"),
    "Unit cost": ("Variable cost", "Cost per unit", "Variable cost per unit", "Handling cost"),
    "Closing cost": ("Closure cost",),
}


CAPACITY_SYNONYMS = (
    "Max capacity",
    "Maximum capacity",
    "Overall capacity",
    "Total capacity",
    "Max throughput",
)


NODE = Field(
    "Node",
    Kind.NAME,
    "A name from the Nodes sheet.",
    required=True,
    refers=Refers.NODE,
    synonyms=("Node name", "Name", "Node ID", "ID"),
)


def product_column(help: str, refers: Refers) -> Field:
    synonyms = ("Item", "SKU", "Module") if refers is Refers.ITEM else ("Item", "SKU")
    return Field("Product", Kind.NAME, help, refers=refers, synonyms=synonyms)


def nodes_sheet(node_types: tuple[NodeType, ...], facilities: tuple[str, ...]) -> Sheet:
    return Sheet(
        "Nodes",
        "Every place in the network: where volume arises, and the sites that could serve it.",
        (
            replace(NODE, help="A name that no other node has.", refers=None),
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
                synonyms=CAPACITY_SYNONYMS,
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


def volumes_sheet() -> Sheet:
    return Sheet(
        "Volumes",
        "How much arises where, for the same period as the fixed costs.",
        (
            NODE,
            product_column("May be blank if there is only one.", Refers.PRODUCT),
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


def costs_sheet(facilities: tuple[str, ...]) -> Sheet:
    closing = "Paid if an Existing site is shut. Negative if selling it brings money in."
    opening = "Paid once if a site that is not open today opens."
    return Sheet(
        "Costs",
        "What each node costs, in its own currency.",
        (
            NODE,
            product_column("Blank serves every product. A row that names one wins.", Refers.ITEM),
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
