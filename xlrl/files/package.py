"""An Open XML file as its parts, with their relationships and content types."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias
from urllib.parse import unquote

from lxml import etree

Element: TypeAlias = etree._Element

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_RELATIONS = "http://schemas.openxmlformats.org/package/2006/relationships"
_TYPES = "[Content_Types].xml"
_PARSER = etree.XMLParser(resolve_entities=False, huge_tree=True)


def tag(name: str) -> str:
    return f"{{{MAIN}}}{name}"


@dataclass(frozen=True)
class Relationship:
    id: str
    kind: str
    part: str


@dataclass(frozen=True)
class SheetEntry:
    title: str
    part: str
    element: Element


class Package:
    """A part that is never `put` keeps its bytes."""

    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts: dict[str, bytes | None] = {
            name: None for name in self._zip.namelist() if not name.endswith("/")
        }
        self._spelling = {name.lower(): name for name in self._parts}

    @property
    def unzipped_size(self) -> int:
        return sum(entry.file_size for entry in self._zip.infolist())

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._spelling

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._parts))

    def get(self, part: str) -> bytes:
        name = self._spelling[part.lower()]
        data = self._parts[name]
        return self._zip.read(name) if data is None else data

    def put(self, part: str, data: bytes | Element) -> None:
        if not isinstance(data, bytes):
            data = etree.tostring(data, xml_declaration=True, encoding="UTF-8", standalone=True)
        self._parts[self._spelling.setdefault(part.lower(), part)] = data

    def xml(self, part: str) -> Element:
        return etree.fromstring(self.get(part), _PARSER)

    def remove(self, part: str) -> None:
        """With its own relationships and its content type."""
        for name in (part, rels_of(part)):
            if name in self:
                del self._parts[self._spelling.pop(name.lower())]
        types = self.xml(_TYPES)
        for entry in list(types):
            if entry.get("PartName", "").lower() == f"/{part}".lower():
                types.remove(entry)
        self.put(_TYPES, types)

    def free_name(self, like: str) -> str:
        stem, extension = posixpath.splitext(like)
        names = (
            f"{stem.rstrip('0123456789')}{n}{extension}" for n in range(1, len(self._parts) + 2)
        )
        return next(name for name in names if name not in self and rels_of(name) not in self)

    def content_type(self, part: str) -> str:
        entries = list(self.xml(_TYPES))
        named = (e for e in entries if e.get("PartName", "").lower() == f"/{part}".lower())
        default = (
            e for e in entries if e.get("Extension", "").lower() == part.rpartition(".")[2].lower()
        )
        return next((entry.get("ContentType", "") for entry in (*named, *default)), "")

    def declare(self, part: str, content_type: str) -> None:
        types = self.xml(_TYPES)
        for entry in types.findall(f"*[@PartName='/{part}']"):
            types.remove(entry)
        override = f"{{{etree.QName(types).namespace}}}Override"
        etree.SubElement(types, override, PartName=f"/{part}", ContentType=content_type)
        self.put(_TYPES, types)

    def relationships(self, part: str) -> list[Relationship]:
        """Those that lead to other parts. The part "" is the package itself."""
        entries = self.xml(rels_of(part)).findall("*") if rels_of(part) in self else []
        return [
            Relationship(
                e.get("Id", ""),
                e.get("Type", "").rpartition("/")[2],
                resolve(part, e.get("Target", "")),
            )
            for e in entries
            if e.get("TargetMode") != "External"
        ]

    def related(self, part: str, kind: str) -> str | None:
        return next((r.part for r in self.relationships(part) if r.kind == kind), None)

    def relate(self, part: str, kind: str, target: str) -> str:
        """Return a new relationship's id. `kind` is a full URI, or the end of a usual one."""
        name = rels_of(part)
        root = (
            self.xml(name)
            if name in self
            else etree.fromstring(f'<Relationships xmlns="{_RELATIONS}"/>')
        )
        used = {entry.get("Id") for entry in root}
        new = next(f"rId{n}" for n in range(1, len(used) + 2) if f"rId{n}" not in used)
        path = posixpath.relpath(target, posixpath.dirname(part) or ".")
        uri = kind if ":" in kind else f"{RELATION}/{kind}"
        etree.SubElement(root, f"{{{_RELATIONS}}}Relationship", Id=new, Type=uri, Target=path)
        self.put(name, root)
        return new

    def unrelate(self, part: str, target: str) -> None:
        root = self.xml(rels_of(part))
        for entry in root.findall("*"):
            if resolve(part, entry.get("Target", "")).lower() == target.lower():
                root.remove(entry)
        self.put(rels_of(part), root)

    def reachable(self, start: str = "") -> set[str]:
        found, waiting = set(), [start]
        while waiting:
            for relationship in self.relationships(waiting.pop()):
                if relationship.part not in found and relationship.part in self:
                    found.add(relationship.part)
                    waiting.append(relationship.part)
        return found

    @property
    def workbook(self) -> str:
        return self.related("", "officeDocument") or "xl/workbook.xml"

    def sheets(self, book: Element) -> list[SheetEntry]:
        """`book` is the workbook part, in the transitional or the strict vocabulary."""
        parts = {r.id: r.part for r in self.relationships(self.workbook)}
        entries = []
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next(
                (str(value) for key, value in sheet.items() if str(key).endswith("}id")), ""
            )
            entries.append(SheetEntry(sheet.get("name", ""), parts.get(link, ""), sheet))
        return entries

    def to_bytes(self) -> bytes:
        """The same parts always give the same bytes."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name in sorted(self._parts, key=lambda name: name != _TYPES):
                entry = zipfile.ZipInfo(name)
                entry.create_system = 0
                archive.writestr(entry, self.get(name), zipfile.ZIP_DEFLATED, compresslevel=3)
        return buffer.getvalue()


def rels_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def resolve(part: str, target: str) -> str:
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(part), unquote(target))).lstrip(
        "/"
    )
