"""The settings that every model has."""

from xlrl.basics.version import FORMAT
from xlrl.schema.fields import Field, Kind, Refers


def common_settings(
    model: str, methods: tuple[str, ...], facilities: tuple[str, ...]
) -> tuple[Field, ...]:
    return (
        Field("Model", Kind.CHOICE, "The model that this workbook is for.", True, choices=(model,)),
        Field(
            "Method",
            Kind.CHOICE,
            "The question that Solve answers.",
            default="optimize",
            choices=methods,
        ),
        Field("Format", Kind.WHOLE, "The workbook's format. Leave it.", default=FORMAT, low=1),
        Field("Base currency", Kind.NAME, "The currency of all results, such as USD."),
        Field(
            "Time limit",
            Kind.NUMBER,
            "Seconds for the whole run. At the limit you get the best plan so far.",
            default=600,
            above_zero=True,
        ),
        Field(
            "Gap",
            Kind.SHARE,
            "A plan is optimal within this share of the cost that decisions can change.",
            default=0.0001,
        ),
        Field("Solver", Kind.TEXT, "HiGHS, or another installed PuLP solver.", default="HiGHS"),
        Field(
            "Fast paths",
            Kind.YES_NO,
            "No gives every search to the solver alone: the same cost, found more slowly.",
            default=True,
        ),
        Field(
            "Sourcing",
            Kind.CHOICE,
            "Split lets several sites share a customer's flow. Single gives it all to one.",
            default="Split",
            choices=("Split", "Single"),
        ),
        Field(
            "Max distance",
            Kind.DISTANCE,
            "The longest lane that may serve a customer. Blank is no limit.",
            synonyms=("Maximum distance",),
        ),
        Field(
            "Distance unit",
            Kind.CHOICE,
            "The unit of all distances and of the rates per distance.",
            default="km",
            choices=("km", "mi"),
        ),
        Field(
            "Time unit",
            Kind.CHOICE,
            "What all times are in. It labels the results and converts nothing.",
            choices=("minutes", "hours", "days", "weeks"),
        ),
        Field("Emissions unit", Kind.TEXT, "What emissions are in, such as kg CO2e. A label only."),
        Field(
            "Road factor",
            Kind.NUMBER,
            "Stretches straight-line distances from coordinates. Roads are about 1.3.",
            default=1,
            above_zero=True,
        ),
        Field(
            "Pareto points",
            Kind.WHOLE,
            "How many evenly spaced limits pareto tries, both ends included.",
            default=11,
            low=2,
            high=1000,
        ),
        Field(
            "Pareto step",
            Kind.NUMBER,
            "If filled, pareto walks the whole front, improving the second objective by this much.",
            above_zero=True,
        ),
        Field(
            "Chosen point",
            Kind.WHOLE,
            "The pareto point whose full plan is written. 1 is best on the first objective.",
            default=1,
            low=1,
        ),
        *_format_2(facilities),
    )


def _format_2(facilities: tuple[str, ...]) -> tuple[Field, ...]:
    return (
        Field(
            "Years",
            Kind.WHOLE,
            "Opening and closing costs are spread over this many years.",
            default=1,
            low=1,
            high=1000,
        ),
        Field("Discount rate", Kind.SHARE, "Makes money in later years count less.", default=0),
        Field("Carbon price", Kind.MONEY, "Paid for each unit of emissions.", default=0),
        Field(
            "Locate places",
            Kind.YES_NO,
            "Yes looks up nodes that have no coordinates by their City, Site or name.",
            default=False,
        ),
        Field(
            "Decimal mark",
            Kind.CHOICE,
            "For numbers stored as text: 7,400 is 7400 with Point, and 7.4 with Comma.",
            choices=("Point", "Comma"),
            synonyms=("Decimal separator",),
        ),
        Field(
            "Period",
            Kind.NAME,
            "The row of Periods that methods other than roadmap use. Blank is the first.",
            refers=Refers.PERIOD,
        ),
        Field(
            "Sweep type",
            Kind.CHOICE,
            "The type of site that sweep counts. Blank is all facilities.",
            choices=facilities,
        ),
        Field(
            "Sweep to",
            Kind.WHOLE,
            "The most sites that sweep tries. Blank is up to 20 more than the cheapest plan has.",
            low=1,
        ),
        Field("New sites", Kind.WHOLE, "How many sites greenfield places.", low=1),
    )


ITERATIONS = Field(
    "Iterations", Kind.WHOLE, "The most steps that lagrangian takes.", default=1000, low=1
)
