"""The schema of the model whose node types and legs are the planner's own."""

from collections.abc import Mapping
from dataclasses import replace

from xlrl.schema.common import catalogue, extend, volume
from xlrl.schema.fields import Field, Kind, NodeType, Refers, Schema, Sheet


def custom_schema(node_types: tuple[NodeType, ...], legs: Mapping[str, tuple[str, str]]) -> Schema:
    """With the types that a workbook has, and its legs with the type at each end."""
    customers = tuple(kind.name for kind in node_types if not kind.facility)
    process = Field(
        "Product",
        Kind.NAME,
        "A process, or a product where the node's type has no process. Blank serves each.",
        refers=Refers.PROCESS,
        synonyms=("Process", "Item", "SKU"),
    )
    size = Field("Size", Kind.NUMBER, "Multiplies a lane's cost and emissions.", default=1)
    schema = extend(
        model="custom",
        title="Your own network",
        question="Which sites should open, in a network whose tiers and processes you name?",
        source="",
        node_types=node_types,
        legs=tuple(legs),
        sheets=(
            catalogue("Products", "The products whose size is not 1.", size, required=False),
            _processes(tuple(kind.name for kind in node_types)),
        ),
        columns={
            "Volumes": (
                volume("Returns", "Units to take away from this customer.", *customers),
                volume("Demand", "Units to deliver to this customer.", *customers),
            ),
            "Costs": (process,),
            "Capacities": (process,),
        },
    )
    return replace(schema, leg_ends=dict(legs), own_network=True)


def _processes(types: tuple[str, ...]) -> Sheet:
    return Sheet(
        "Processes",
        "What one run of a process takes and gives, with a row for each product.",
        (
            Field(
                "Type",
                Kind.CHOICE,
                "The type of site that can run it. A type with no process passes all on unchanged.",
                required=True,
                choices=types,
                synonyms=("Node type",),
            ),
            Field("Process", Kind.NAME, "A name such as Dismantle.", required=True),
            Field(
                "Product",
                Kind.NAME,
                "May be blank if there is only one.",
                refers=Refers.PRODUCT,
                synonyms=("Item", "SKU"),
            ),
            Field("Takes", Kind.NUMBER, "Units that one run consumes."),
            Field("Gives", Kind.NUMBER, "Units that one run yields."),
        ),
        key=("Type", "Process", "Product"),
        since=2,
        one_of=("Takes", "Gives"),
    )


SCHEMA = custom_schema((), {})
