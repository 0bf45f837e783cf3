"""Adding one workbook's styles to another's, reusing those that are there already."""

from copy import deepcopy

from lxml import etree

from xlrl.files.package import Element, tag

_SECTIONS = (
    "numFmts",
    "fonts",
    "fills",
    "borders",
    "cellStyleXfs",
    "cellXfs",
    "cellStyles",
    "dxfs",
    "tableStyles",
    "colors",
    "extLst",
)
_FIRST_CUSTOM_FORMAT = 164
_FONT_PARTS = "b i strike condense extend outline shadow u vertAlign sz color name family charset"
_FONT_ORDER = {tag(name): position for position, name in enumerate(_FONT_PARTS.split())}


def child_in_order(parent: Element, name: str, order: tuple[str, ...]) -> Element:
    """The child of this name, made in its proper place if need be."""
    if (found := parent.find(tag(name))) is not None:
        return found
    later = {tag(other) for other in order[order.index(name) + 1 :]}
    position = next(
        (index for index, child in enumerate(parent) if child.tag in later), len(parent)
    )
    created = etree.SubElement(parent, tag(name))
    parent.insert(position, created)
    return created


def order_fonts(styles: Element) -> None:
    """openpyxl writes a font's properties in an order that Excel takes and validators do not."""
    for font in list(styles.iter(tag("font"))):
        font[:] = sorted(font, key=lambda child: _FONT_ORDER.get(child.tag, len(_FONT_ORDER)))


def merge_styles(target: Element, source: Element) -> list[int]:
    """For each cell style of `source`, its number in `target`. Old numbers stay valid."""
    order_fonts(target)
    order_fonts(source)
    numbers = {}
    for section in ("fonts", "fills", "borders"):
        numbers[section] = _merge(target, section, source.findall(f"{tag(section)}/*"))
    formats = {
        entry.get("numFmtId"): _number_format(target, entry.get("formatCode", ""))
        for entry in source.findall(f"{tag('numFmts')}/*")
    }
    styles = [deepcopy(style) for style in source.findall(f"{tag('cellXfs')}/*")]
    for style in styles:
        for section, name in (("fonts", "Font"), ("fills", "Fill"), ("borders", "Border")):
            key = f"{name.lower()}Id"
            style.set(key, str(numbers[section][int(style.get(key, "0"))]))
            style.set(f"apply{name}", "1")
        style.set("numFmtId", formats.get(style.get("numFmtId"), style.get("numFmtId", "0")))
        style.set("applyNumberFormat", "1")
        if target.find(f"{tag('cellStyleXfs')}/*") is None:
            style.attrib.pop("xfId", "")
    return _merge(target, "cellXfs", styles)


def _shape(element: Element) -> tuple[object, ...]:
    return element.tag, tuple(sorted(element.items())), tuple(map(_shape, element))


def _merge(target: Element, section: str, entries: list[Element]) -> list[int]:
    parent = child_in_order(target, section, _SECTIONS)
    present = parent.findall("*")
    known = {_shape(entry): index for index, entry in reversed(list(enumerate(present)))}
    numbers, count = [], len(present)
    for entry in entries:
        if _shape(entry) not in known:
            known[_shape(entry)], count = count, count + 1
            parent.append(deepcopy(entry))
        numbers.append(known[_shape(entry)])
    parent.set("count", str(count))
    return numbers


def _number_format(target: Element, code: str) -> str:
    parent = child_in_order(target, "numFmts", _SECTIONS)
    for entry in parent.findall("*"):
        if entry.get("formatCode") == code:
            return entry.get("numFmtId", "0")
    # Conditional formats number theirs from the same range.
    used = [int(entry.get("numFmtId", "0")) for entry in target.iter(tag("numFmt"))]
    number = str(max(_FIRST_CUSTOM_FORMAT - 1, *used, 0) + 1)
    etree.SubElement(parent, tag("numFmt"), numFmtId=number, formatCode=code)
    parent.set("count", str(len(parent)))
    return number
