from tests.excel.engine import excel  # noqa: F401
