"""The sheet into which users type a series of their own."""

from xlpop.books.kit import PERSONS, YEAR, Role, Sheet, Span
from xlpop.books.kit.excel import COUNT, COUNTA, IF, IFERROR, ISNUMBER, NOT, SUMPRODUCT
from xlpop.books.kit.looks import BAD
from xlpop.books.papers.ibaraki import figures
from xlpop.books.papers.ibaraki.plotting import YEARS
from xlpop.books.papers.ibaraki.workings import Source
from xlpop.errors import Text

ROWS = 45


def own_series(sheet: Sheet) -> Source:
    sheet.text(
        Text(
            "等間隔の年次（西暦）と人口を、古い順に上から詰めて入力します。結果は次のシートに出ます。"
            "見本は滋賀県の国勢調査人口です。消して使ってください。",
            "Type evenly spaced years and their populations from the top, oldest first. The results are on the next "
            "sheet. The example is Shiga Prefecture's censuses: clear it first.",
        )
    )
    state = sheet.fact(Text("入力の状態", "State of the entries"), None)
    table = sheet.table(ROWS)
    spare = [None] * (ROWS - len(figures.SHIGA))
    year = table.column(YEARS, [*figures.SHIGA_YEARS, *spare], YEAR, Role.INPUT).allow(0, 9999)
    people = table.column(Text("人口", "Population"), [*figures.SHIGA, *spare], PERSONS, Role.INPUT).allow(0, 1e15)
    problem = table.column(Text("入力の問題（あればここに表示されます）", "What is wrong with the entry, if anything"))

    for row in range(ROWS):
        rules = [
            (NOT(ISNUMBER(year[row])), Text("年次を西暦の数で入力", "The year must be a number")),
            (NOT(ISNUMBER(people[row])), Text("人口を数で入力", "The population must be a number")),
            (people[row] <= 0, Text("人口は正の数に", "The population must be above zero")),
        ]
        if row:
            rules += [
                (COUNT(Span(year[0], year[row])) <= row, Text("上の行の年次がありません", "A row above has no year")),
                (year[row] <= year[row - 1], Text("古い順に、重複なく", "Oldest first, each year once")),
            ]
        if row > 1:
            uneven = (year[row] - year[row - 1]).ne(year[1] - year[0])
            rules.append((uneven, Text("年の間隔が上と違います", "The step in years has changed")))
        message: object = ""
        for fails, text in reversed(rules):
            message = IF(fails, text, message)
        problem[row] = IF(
            COUNTA(year[row], people[row]).eq(0), "", IFERROR(message, Text("エラー値です", "An error value"))
        )
    problem.highlight(problem.ne(""))

    faults = SUMPRODUCT(1 * problem.all.ne(""))
    ready = Text("計算できます", "Ready")
    too_few = Text("3時点以上を入力してください", "Type three or more dates")
    state.fill(
        IF(faults > 0, Text("赤い行を直してください", "Mend the red rows"), IF(COUNT(people.all) < 3, too_few, ready))
    )
    state.highlight(state.ne(ready), BAD)
    return Source(year, people, state.eq(ready))
