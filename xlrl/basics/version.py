"""The release, and the newest workbook format that it reads."""

VERSION = "1.1.0"
FORMAT = 2
