"""The least of an .xlsb that a reader needs, after [MS-XLSB]. No free library writes the format."""

import struct
import zipfile

RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def _record(kind, body=b""):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    return number(kind) + number(len(body)) + body


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _cell(column, value):
    """A tuple stands for #N/A."""
    start = struct.pack("<II", column, 0)
    if isinstance(value, tuple):
        return _record(3, start + b"\x2a")
    return (
        _record(6, start + _text(value))
        if isinstance(value, str)
        else _record(5, start + struct.pack("<d", value))
    )


def _relationships(links):
    entries = "".join(
        f'<Relationship Id="rId{n}" Type="{RELATION}/{kind}" Target="{target}"/>'
        for n, (kind, target) in enumerate(links, 1)
    )
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{entries}</Relationships>'


def write_xlsb(sheets, path):
    entries = b"".join(
        _record(156, struct.pack("<II", 0, n) + _text(f"rId{n}") + _text(title))
        for n, title in enumerate(sheets, 1)
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", _relationships([("officeDocument", "xl/workbook.bin")]))
        archive.writestr(
            "xl/workbook.bin", _record(131) + _record(143) + entries + _record(144) + _record(132)
        )
        links = [("worksheet", f"worksheets/sheet{n}.bin") for n in range(1, len(sheets) + 1)]
        archive.writestr("xl/_rels/workbook.bin.rels", _relationships(links))
        for (_, target), rows in zip(links, sheets.values(), strict=True):
            body = (
                _record(129)
                + _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
                + _record(145)
            )
            for number, row in enumerate(rows):
                body += _record(0, struct.pack("<I13x", number))
                body += b"".join(
                    _cell(c, value) for c, value in enumerate(row) if value is not None
                )
            archive.writestr(f"xl/{target}", body + _record(146) + _record(130))
    return path
