"""Every sheet, column and setting, declared once for the reader, the templates and the manual."""

from xlrl.schema.common import extend
from xlrl.schema.fields import Field, Kind, NodeType, Objective, Refers, Schema, Sheet

__all__ = ["Field", "Kind", "NodeType", "Objective", "Refers", "Schema", "Sheet", "extend"]
