"""The vocabulary in which sheets, columns and settings are declared."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto


class Kind(Enum):
    """What a cell holds."""

    TEXT = auto()
    NAME = auto()  # text that is matched, whatever its letter case and spacing
    CHOICE = auto()
    YES_NO = auto()
    NUMBER = auto()
    WHOLE = auto()
    MONEY = auto()
    SHARE = auto()  # 0 to 1
    CHANGE = auto()  # a proportion from -1 up
    RATIO = auto()  # above 0; may be typed as 1/3
    DISTANCE = auto()
    TIME = auto()
    COORDINATE = auto()
    ANY = auto()  # read as the column that it is meant for

    @property
    def numeric(self) -> bool:
        return self not in (Kind.TEXT, Kind.NAME, Kind.CHOICE, Kind.YES_NO, Kind.ANY)


class Refers(Enum):
    """The list that a name must be found in."""

    NODE = auto()
    NODES = auto()  # several, with commas between them
    PLACE = auto()  # a node or a site
    PRODUCT = auto()
    MODULE = auto()
    ITEM = auto()  # a product or a module
    PROCESS = auto()  # of the node's type; a product where that type has none
    CURRENCY = auto()
    PERIOD = auto()


@dataclass(frozen=True)
class Field:
    """A column or a setting."""

    name: str
    kind: Kind
    help: str
    required: bool = False
    default: float | str | bool | None = None
    choices: tuple[str, ...] = ()
    low: float | None = 0.0
    high: float | None = None
    above_zero: bool = False
    refers: Refers | None = None
    # The types of node that the column means something for; empty is all of them.
    node_types: tuple[str, ...] = ()
    # One value for the node, even on a sheet that has a row per product.
    per_node: bool = False
    # Money in the currency of the row, or of its node, not in the base currency.
    local_money: bool = False
    synonyms: tuple[str, ...] = ()
    # The first format that reads it, and the models that lack it.
    since: int = 1
    not_in: tuple[str, ...] = ()
    # A sheet or a setting. Without that, a column of this name is the planner's own.
    needs: str | None = None


@dataclass(frozen=True)
class Sheet:
    """An input table. No two rows may disagree where their `key` columns are the same."""

    name: str
    help: str
    columns: tuple[Field, ...]
    key: tuple[str, ...] = ()
    required: bool = False
    synonyms: tuple[str, ...] = ()
    since: int = 1
    not_in: tuple[str, ...] = ()
    # Every row fills at least one of these columns.
    one_of: tuple[str, ...] = ()

    def column(self, name: str) -> Field:
        return next(column for column in self.columns if column.name == name)

    @property
    def identifying(self) -> tuple[str, ...]:
        """The columns without which a row does not say what it is about."""
        return tuple(
            c.name for c in self.columns if c.required and (c.name in self.key or not self.key)
        )

    def beside(self, present: Collection[str]) -> "Sheet":
        """Without the columns that need a sheet or a setting other than these."""
        columns = (c for c in self.columns if c.needs is None or c.needs in present)
        return replace(self, columns=tuple(columns))

    def is_complete(self, names: Collection[str]) -> bool:
        """Whether these columns include all that the sheet requires."""
        required = all(column.name in names for column in self.columns if column.required)
        return required and (not self.one_of or any(name in names for name in self.one_of))


@dataclass(frozen=True)
class NodeType:
    """A role in the network. Facilities are the nodes that a design opens or shuts."""

    name: str
    facility: bool = False
    required: bool = True
    synonyms: tuple[str, ...] = ()
    # The columns of Volumes that cannot be served without a node of this type.
    needed_for: tuple[str, ...] = ()


@dataclass(frozen=True)
class Objective:
    name: str
    maximized: bool = False
    is_share: bool = False


@dataclass(frozen=True)
class Schema:
    """All that a workbook of one model may hold."""

    model: str
    title: str
    question: str
    source: str
    node_types: tuple[NodeType, ...]
    legs: tuple[str, ...]
    objectives: tuple[Objective, ...]
    methods: tuple[str, ...]
    settings: tuple[Field, ...]
    sheets: tuple[Sheet, ...]
    # The planner names the node types and legs, so they are known only once a workbook is read.
    own_network: bool = False
    # In such a network, the types at the start and the end of each leg.
    leg_ends: Mapping[str, tuple[str, str]] = field(default_factory=dict, hash=False)

    def sheet(self, name: str) -> Sheet:
        return next(sheet for sheet in self.sheets if sheet.name == name)

    def setting(self, name: str) -> Field:
        return next(setting for setting in self.settings if setting.name == name)

    def objective(self, name: str) -> Objective:
        return next(objective for objective in self.objectives if objective.name == name)

    @property
    def facility_types(self) -> tuple[str, ...]:
        return tuple(kind.name for kind in self.node_types if kind.facility)
