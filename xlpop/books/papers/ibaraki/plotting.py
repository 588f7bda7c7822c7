"""The cells that the charts read."""

from xlpop.books.kit import PERSONS, YEAR, Area, Axis, Plot, Sheet, Words, year_axis
from xlpop.books.kit.excel import IF, ISNUMBER, N
from xlpop.errors import Text

YEARS, COUNTED, FITTED = Text("年次", "Year"), Text("実績", "Counted"), Text("理論値", "Fitted")


def chart_curves(
    sheet: Sheet, helpers: Sheet, title: Words, years: list[Area], counts: Area, curves: dict[Text, list[Area]], y: Axis
) -> None:
    """Counts as points and curves as lines. `years` and each curve come in the same pieces: the past, then the rest.

    A chart would draw an empty text as zero, so a year with no figure repeats the point before it.
    """
    table = helpers.table(sum(map(len, years)), f"{sheet.name}: {sheet.cells.say(title)}", grouped=True)
    plots = []
    for place, (name, pieces) in enumerate({COUNTED: [counts], **curves}.items()):
        pair = table.columns([YEARS, Text("人口", "Population")], group=name)
        across, up = pair[:, 0].styled(YEAR), pair[:, 1].styled(PERSONS)
        points = [(x[row], piece[row]) for x, piece in zip(years, pieces, strict=False) for row in range(len(piece))]
        before = N(years[0][0]), N(counts[0])
        for row, (year, figure) in enumerate(points):
            across[row], up[row] = IF(ISNUMBER(figure), year, before[0]), IF(ISNUMBER(figure), figure, before[1])
            before = across[row], up[row]
        drawn = slice(len(points))
        plots.append(Plot(name, across[drawn], up[drawn], "line" if place else "points", place - 1 if place else 6))
    sheet.chart(title, plots, year_axis(YEARS), y)
