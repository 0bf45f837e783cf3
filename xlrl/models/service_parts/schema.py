"""The sheets, columns and settings of service-parts."""

from xlrl.schema import Field, Kind, NodeType, Refers, Sheet, extend
from xlrl.schema.common import catalogue, node_cost, volume

SCHEMA = extend(
    model="service-parts",
    title="Service parts network",
    question="Where should regional and country distribution centers for repair modules sit?",
    source="Piplani and Saraswat (2012)",
    node_types=(
        NodeType("Retailer", required=False),
        NodeType("Service center"),
        NodeType(
            "Country DC", facility=True, required=False, synonyms=("Country distribution center",)
        ),
        NodeType("DC", facility=True, synonyms=("Distribution center", "Regional DC")),
        NodeType("OEM", required=False),
        NodeType("Repair vendor", required=False),
    ),
    legs=("Returns", "Local", "Trunk", "Vendor"),
    sheets=(
        catalogue(
            "Products",
            "The finished products, and what becomes of commercial returns.",
            Field("Refurbishable share", Kind.SHARE, "The share of returns fit to sell again."),
            Field("Resale price", Kind.MONEY, "Earned for a refurbished unit that is sold."),
            Field("Disposal cost", Kind.MONEY, "To dispose of a return that is not refurbished."),
        ),
        catalogue(
            "Modules",
            "The parts that fail, and what becomes of them.",
            Field(
                "Failure share",
                Kind.SHARE,
                "The chance that this module has failed in a faulty product.",
                required=True,
            ),
            Field("Warranty share", Kind.SHARE, "The share of failures under warranty."),
            Field("Repairable share", Kind.SHARE, "Of the others, the share that can be repaired."),
            Field("Repair price", Kind.MONEY, "Earned for each failure out of warranty."),
            Field("Disposal cost", Kind.MONEY, "To dispose of a module that is replaced."),
        ),
        Sheet(
            "Parts list",
            "Which modules each product holds.",
            (
                Field("Product", Kind.NAME, "From Products.", required=True, refers=Refers.PRODUCT),
                Field("Module", Kind.NAME, "From Modules.", required=True, refers=Refers.MODULE),
                Field(
                    "Quantity",
                    Kind.NUMBER,
                    "How many of the module one product holds.",
                    required=True,
                    synonyms=("Qty",),
                ),
            ),
            key=("Product", "Module"),
            required=True,
            synonyms=("Bill of materials", "BOM"),
        ),
    ),
    columns={
        "Volumes": (
            volume("Returns", "Commercial returns at a retailer.", "Retailer"),
            volume("Faulty", "Faulty products brought to a service center.", "Service center"),
            volume(
                "Demand",
                "Refurbished units that a service center can sell. Blank is unlimited.",
                "Service center",
            ),
        ),
        "Costs": (
            node_cost("Refurbishing cost", "To refurbish one return.", "Service center"),
            node_cost("Diagnosis cost", "To diagnose one faulty product.", "Service center"),
            node_cost(
                "Repair cost",
                "To repair the module in Product. Blank: it is not repaired here.",
                "OEM",
                "Repair vendor",
            ),
            node_cost(
                "Purchase price",
                "To buy the module in Product. Blank: it is not sold here.",
                "OEM",
                "Repair vendor",
            ),
        ),
    },
    settings=(
        Field("One DC per country", Kind.YES_NO, "At most one DC in a country.", default=True),
        Field(
            "One facility per region",
            Kind.YES_NO,
            "At most one DC or country DC in a region.",
            default=True,
        ),
        Field(
            "No country DC beside a DC",
            Kind.YES_NO,
            "A country that has a DC has no country DC.",
            default=True,
        ),
    ),
)
