"""Solving many workbooks."""
