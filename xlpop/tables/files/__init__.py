"""Whole files, as the government publishes them.

A file goes through these stages, each in its own module:
`sheets` (cells) -> `blocks` (tables on a sheet) -> `columns`, `rows`, `titles` (what the labels say) -> `figures`
(one record for each figure) -> `reconcile`, `mergers`, `checks` (all files together) -> `frames`.
"""

from xlpop.tables.files.finding import FoundArea, districts_of, find_area
from xlpop.tables.files.inputs import Inputs, read_inputs
from xlpop.tables.files.sheets import Sheet, read_sheets
from xlpop.tables.files.writing import write_csv, write_tidy

__all__ = [
    "FoundArea",
    "Inputs",
    "Sheet",
    "districts_of",
    "find_area",
    "read_inputs",
    "read_sheets",
    "write_csv",
    "write_tidy",
]
