"""Distances, Transport and Exchange rates."""

from dataclasses import replace

from xlrl.schema.fields import Field, Kind, Refers, Sheet
from xlrl.schema.planning import PERIOD

ALL_LEGS = "All"


def lane_sheets(legs: tuple[str, ...]) -> tuple[Sheet, Sheet]:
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


def exchange_rates_sheet() -> Sheet:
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
