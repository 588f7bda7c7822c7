"""Workbook builders: a small sheet kit, and the workbooks that are built on it."""
