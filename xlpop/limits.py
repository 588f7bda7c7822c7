"""How much xlpop takes on. Each limit is well above what users bring, and past it comes a quick refusal."""

RANGE_CELLS = 5_000_000  # up to the last filled row and column
TABLE_FIGURES = 50_000_000  # every combination of a table's labels
RESULT_CELLS = 10_000_000
SHEET_ROWS = 1_048_576  # Excel's
XLWINGS_ROWS = 65_535  # of an array that a VBA function returns to a cell
SHEET_COLUMNS = 16_384  # Excel's
FORMULA_LENGTH = 8_192  # Excel's
STEPS = 1_000
COHORT_STEPS = 20_000_000  # regions x sexes x ages x steps, in one cell function
LIFE_TABLES = 20_000
LARGEST_NUMBER = 1e15  # Excel keeps 15 digits
ROGERS_REGIONS = 200  # work and memory grow with its cube and its square
PROJECTED_YEARS = 200
PROJECTED_FIGURES = 250_000_000  # areas x steps x sexes x ages: 2 GB
FORM_CELLS = 500_000  # on one sheet of a form to fill, up to its last label
FORM_BYTES = 200_000_000  # what a form unpacks to
TREND_BOOK_YEARS = 500
KOTOH_BOOK_FIGURES = 40_000  # regions times years
KOTOH_BOOK_YEARS = 200
TAKAGI_BOOK_YEARS = 500
FILE_BYTES = 1_000_000_000
UNPACKED_BYTES = 1_000_000_000  # all parts of a workbook together
FILE_CELLS = 60_000_000  # all Japan by district, sex and age is 30 million
ROGERS_BOOK_REGIONS = 50
ROGERS_BOOK_CELLS = 55_000  # regions x regions x ages: one kind of matrix
WORKBOOK_FIGURES = 1_200_000  # areas x dates x sexes x ages in a projection's workbook
