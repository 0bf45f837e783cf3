"""The add-in: building and installing it, and solving the workbook that is open in Excel."""
