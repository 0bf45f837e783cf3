"""Putting the sheets of a scratch workbook into a planner's, and leaving all else as it is.

Loading and saving their file with openpyxl would drop cached values, shapes and much more. Here
only the workbook's lists of sheets, names, parts and styles change.
"""

import posixpath
import re
from collections.abc import Collection
from copy import deepcopy

from lxml import etree

from xlrl.basics.cells import quoted
from xlrl.files.package import RELATION, Element, Package, SheetEntry, rels_of, resolve, tag
from xlrl.files.styles import child_in_order, merge_styles
from xlrl.report.ownership import MARK, is_marked

_WORKBOOK_ORDER = (
    *("bookViews", "sheets", "functionGroups", "externalReferences", "definedNames", "calcPr"),
    *("oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes"),
    *("webPublishing", "fileRecoveryPr", "webPublishObjects", "extLst"),
)
_STYLE_NUMBER = re.compile(rb'(<c r="\w+" s="|<col [^>]*?style=")(\d+)')


class Host:
    """The workbook that takes the sheets."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.book = package.xml(package.workbook)
        self.sheets = package.sheets(self.book)

    @property
    def titles(self) -> list[str]:
        return [sheet.title for sheet in self.sheets]

    @property
    def is_protected(self) -> bool:
        protection = self.book.find(tag("workbookProtection"))
        return protection is not None and protection.get("lockStructure") in ("1", "true")

    def _names(self) -> list[tuple[Element, str | None]]:
        """Each defined name, with the title of the sheet that it belongs to."""
        titles = {str(index): title for index, title in enumerate(self.titles)}
        return [
            (name, titles.get(name.get("localSheetId", "")))
            for name in self.book.iter(tag("definedName"))
        ]

    def own_sheets(self) -> list[str]:
        marks = ((title, name.text) for name, title in self._names() if name.get("name") == MARK)
        return [title for title, formula in marks if title and is_marked(title, formula)]

    def referred_to(self, titles: Collection[str]) -> set[str]:
        """Those of these sheets that a formula, name, chart or pivot table elsewhere points at."""
        if not titles:
            return set()
        package = self.package
        ours = {
            part
            for s in self.sheets
            if s.title in titles
            for part in (s.part, *package.reachable(s.part))
        }
        names = "\n".join(name.text or "" for name, title in self._names() if title not in titles)
        found = {title for title in titles if f"{quoted(title)}!" in names}
        for part in (
            package.reachable()
            - ours
            - {package.workbook, package.related(package.workbook, "sharedStrings")}
        ):
            if part.endswith((".xml", ".vml")) and b"Result " in (xml := package.get(part)):
                xml = xml.replace(b"&apos;", b"'").replace(b"&#39;", b"'")
                for title in titles:
                    # Also either end of a range of sheets, and a pivot table's source.
                    forms = (f"{title}'!", f"'{title}:", f'sheet="{title}"')
                    if any(form.encode() in xml for form in forms):
                        found.add(title)
        return found

    def graft(
        self,
        scratch: Package,
        remove: Collection[str] = (),
        recalculate: bool = False,
        show: bool = True,
    ) -> None:
        """A sheet replaces the one with its name. With `show`, the first becomes active."""
        package, old_titles = self.package, self.titles
        donor = Host(scratch)
        leaving = {*remove, *(title for title in donor.titles if title in old_titles)}
        names = [
            (name, title)
            for name, title in self._names()
            if title not in remove
            and not (title in leaving and name.get("name", "").startswith(("_xlnm.", MARK)))
        ]
        self._drop_parts([sheet for sheet in self.sheets if sheet.title in leaving])
        numbers = self._merge_styles(scratch)
        staying = [sheet for sheet in self.sheets if sheet.title not in leaving]
        order = [sheet for sheet in self.sheets if sheet.title not in remove]
        last_id = max(int(sheet.element.get("sheetId", "0")) for sheet in self.sheets)
        position = len(order)
        for sheet in donor.sheets:
            part = self._copy(scratch, sheet.part, numbers)
            if sheet.title in leaving:
                position = [entry.title for entry in order].index(sheet.title)
                element = order.pop(position).element
            else:
                last_id += 1
                element = etree.Element(tag("sheet"), name=sheet.title, sheetId=str(last_id))
            element.set(f"{{{RELATION}}}id", package.relate(package.workbook, "worksheet", part))
            order.insert(position, SheetEntry(sheet.title, part, element))
            position += 1
        self.sheets = order
        child_in_order(self.book, "sheets", _WORKBOOK_ORDER)[:] = [sheet.element for sheet in order]
        self._set_names([*names, *((deepcopy(name), title) for name, title in donor._names())])
        self._set_active(old_titles, staying, donor.titles[0] if show else None)
        if recalculate:
            child_in_order(self.book, "calcPr", _WORKBOOK_ORDER).set("fullCalcOnLoad", "1")
        package.put(package.workbook, self.book)

    def _drop_parts(self, sheets: list[SheetEntry]) -> None:
        """The sheets, and their drawings, charts and tables unless something else uses them."""
        package = self.package
        if not sheets:
            return
        before = package.reachable()
        for sheet in sheets:
            package.unrelate(package.workbook, sheet.part)
        if chain := package.related(package.workbook, "calcChain"):
            ids = {sheet.element.get("sheetId") for sheet in sheets}
            if chain in package and any(cell.get("i") in ids for cell in package.xml(chain)):
                package.unrelate(package.workbook, chain)  # Excel builds it anew
        for part in sorted(before - package.reachable()):
            package.remove(part)

    def _merge_styles(self, scratch: Package) -> list[int]:
        package, theirs = self.package, scratch.xml("xl/styles.xml")
        part = package.related(package.workbook, "styles")
        if part is None or part not in package:
            part = part or posixpath.join(posixpath.dirname(package.workbook), "styles.xml")
            package.put(part, theirs)
            package.declare(part, scratch.content_type("xl/styles.xml"))
            package.unrelate(package.workbook, part)
            package.relate(package.workbook, "styles", part)
        styles = package.xml(part)
        numbers = merge_styles(styles, theirs)
        package.put(part, styles)
        return numbers

    def _copy(self, scratch: Package, part: str, numbers: list[int]) -> str:
        """A part and all that hangs from it, under names that are free."""
        package, data = self.package, scratch.get(part)
        if "worksheets/" in part:
            data = _restyled(data, numbers)
        name = package.free_name(part)
        package.put(name, data)
        package.declare(name, scratch.content_type(part))
        if rels_of(part) in scratch:
            links = scratch.xml(rels_of(part))
            for link in links:
                if link.get("TargetMode") != "External":
                    target = self._copy(scratch, resolve(part, link.get("Target", "")), numbers)
                    link.set("Target", posixpath.relpath(target, posixpath.dirname(name)))
            package.put(rels_of(name), links)
        return name

    def _set_names(self, names: list[tuple[Element, str | None]]) -> None:
        parent = child_in_order(self.book, "definedNames", _WORKBOOK_ORDER)
        for name, title in names:
            if title is not None:
                name.set("localSheetId", str(self.titles.index(title)))
        parent[:] = [name for name, _ in names]
        if not names:
            self.book.remove(parent)

    def _set_active(
        self, old_titles: list[str], staying: list[SheetEntry], wanted: str | None
    ) -> None:
        # A planner's sheet that says it is selected stays active: two selected sheets are a
        # group, in which whatever they type goes into both.
        selected = any(
            re.search(rb"tabSelected=.(1|true)", self.package.get(sheet.part)[:8192])
            for sheet in staying
            if sheet.part in self.package
        )
        for view in self.book.iter(tag("workbookView")):
            was = old_titles[min(int(view.get("activeTab", "0")), len(old_titles) - 1)]
            stays = was in self.titles and (selected or wanted is None)
            index = self.titles.index(was if stays else wanted or self.titles[0])
            view.set("activeTab", str(index))
            view.set("firstSheet", str(min(int(view.get("firstSheet", "0")), index)))


def _restyled(sheet: bytes, numbers: list[int]) -> bytes:
    """Row by row, since one pass over a large sheet would hold every match at once."""
    renumbered = {b"%d" % old: b"%d" % new for old, new in enumerate(numbers)}

    def restyled(row: bytes) -> bytes:
        parts = _STYLE_NUMBER.split(row)
        parts[2::3] = map(renumbered.__getitem__, parts[2::3])
        return b"".join(parts)

    return b"</row>".join(map(restyled, sheet.split(b"</row>")))
