"""Runs on LibreOffice's Python: SOFFICE BOOK... prints the best time of a full recalculation of each book."""

import sys
import time
from pathlib import Path

from office import connected, service

with connected(sys.argv[1]) as office:
    desktop = service(office, "com.sun.star.frame.Desktop")
    books = [desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, ()) for path in sys.argv[2:]]
    best = [float("inf")] * len(books)
    for _ in range(5):
        for place, book in enumerate(books):
            start = time.perf_counter()
            book.calculateAll()
            best[place] = min(best[place], time.perf_counter() - start)
    for book in books:
        assert all(row[0] >= 1 for row in book.Sheets.getByIndex(0).getCellRangeByName("A1:A1741").getData())
        book.close(True)
print(*best)
