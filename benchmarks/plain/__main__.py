"""Print a workbook's optimum: python -m benchmarks.plain WORKBOOK HiGHS|CBC"""

import sys

from benchmarks.plain import Plain, read_workbook

print(Plain(read_workbook(sys.argv[1])).solve(sys.argv[2]))
