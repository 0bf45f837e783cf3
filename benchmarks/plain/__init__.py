"""The six models as one would first write them in PuLP: the baseline, and the tests' oracle.

It shares no code with xlrl, and reads only clean tables: a DataFrame for each sheet.
"""

from benchmarks.plain.problem import Plain
from benchmarks.plain.tables import Tables, read_workbook

__all__ = ["Plain", "Tables", "read_workbook"]
