"""The optional sheets that came with format 2."""

from xlrl.schema.fields import Field, Kind, Refers, Sheet

PERIOD = Field(
    "Period",
    Kind.NAME,
    "Blank serves every period. A row that names one wins there.",
    refers=Refers.PERIOD,
    since=2,
    needs="Periods",
)

PERIODS = Sheet(
    "Periods",
    "The periods of a roadmap, in order. All figures stay yearly.",
    (
        Field("Period", Kind.NAME, "A name such as 2027 or 2030-32.", required=True),
        Field("Length", Kind.WHOLE, "In years. Blank is 1.", default=1, low=1, high=1000),
        Field(
            "Growth",
            Kind.CHANGE,
            "Of volumes, against the period before: 10%, or -5%.",
            low=-1,
            synonyms=("Growth rate", "Volume growth"),
        ),
    ),
    key=("Period",),
    since=2,
)

SOURCES = Sheet(
    "Sources",
    "Tables that you keep elsewhere in this workbook, read where they are.",
    (
        Field(
            "Use as",
            Kind.TEXT,
            "The sheet that these rows are added to, or Nothing to leave a sheet alone.",
            required=True,
        ),
        Field(
            "Range",
            Kind.TEXT,
            "An address with its header, such as Data!A4:C40, or a sheet, table or defined name.",
            required=True,
        ),
        Field(
            "Columns",
            Kind.TEXT,
            "Node=Store; Returns=Units back. For a matrix: From=rows; To=columns; Distance=cells. "
            "Blank matches the headers by name.",
        ),
        Field("Set", Kind.TEXT, "The same for every row, such as Type=Customer; Status=Existing."),
        Field("Notes", Kind.TEXT, "Your remarks. Not read."),
    ),
    since=2,
)


def sizes(node: Field) -> Sheet:
    def cost(name: str, help: str) -> Field:
        return Field(name, Kind.MONEY, f"{help} Blank is the node's own.", local_money=True)

    return Sheet(
        "Sizes",
        "The sizes that a site can have. An open site has exactly one.",
        (
            node,
            Field(
                "Size",
                Kind.NAME,
                "Such as Small. On Nodes, a site that is open today names its Current size.",
                required=True,
            ),
            Field("Capacity", Kind.NUMBER, "The most at this size. Blank is the node's own."),
            Field(
                "Min throughput", Kind.NUMBER, "The least at this size. Blank is the node's own."
            ),
            cost("Fixed cost", "Paid if the site is open at this size."),
            cost("Opening cost", "Paid once to open at this size. Growing pays the difference."),
            cost("Unit cost", "Paid for each unit at this size."),
        ),
        key=("Node", "Size"),
        since=2,
        not_in=("repair-capacity",),
    )


def service(where: Field) -> Sheet:
    return Sheet(
        "Service",
        "How near to its sites the volume must be.",
        (
            where,
            Field("Within", Kind.DISTANCE, "The distance that counts as near."),
            Field("Share", Kind.SHARE, "At least this much of the volume is Within. Blank is all."),
            Field("Average", Kind.DISTANCE, "The most that a unit may travel on average."),
        ),
        since=2,
        one_of=("Within", "Average"),
    )
