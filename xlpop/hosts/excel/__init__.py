"""The add-in for Excel on Windows, which reaches `xlpop.udfs` through xlwings."""

from xlpop.hosts.excel.project import workbook_project

__all__ = ["workbook_project"]
