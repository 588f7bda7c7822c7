"""Scripts that run on LibreOffice's Python, which may be as old as 3.8 and cannot import xlpop."""
