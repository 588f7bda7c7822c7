"""A table of the user's own, solved in plain formulas so that it needs no add-in.

Each round takes one Gauss-Newton step in every region's two parameters, and then one in every date's progress.
"""

from typing import NamedTuple

from xlpop.books.kit import PERSONS, RATIO, SCIENTIFIC, Area, Book, Role, Sheet, Span, Words, decimals
from xlpop.books.kit import excel as xl
from xlpop.books.kit.excel import ABS, AND, COUNT, COUNTA, EXP, IF, IFERROR, INDEX, ISNUMBER, LN, MAX, SUMPRODUCT
from xlpop.books.kit.looks import BAD
from xlpop.books.kit.looks import YEAR as YEAR_PATTERN
from xlpop.books.papers.kotoh import figures
from xlpop.books.papers.kotoh.model import (
    CLASS,
    DRIFT,
    PROGRESS,
    REGION,
    SIGNED_PERCENT,
    TENDENCY,
    YEAR,
    class_of,
    tendency_of,
)
from xlpop.errors import Text
from xlpop.methods.kotoh import COLLAPSE

REGIONS, DATES, ROUNDS = 50, 10, 12
SETTLED = 1e-4  # the last round's changes in u, in r or in the progress, added up
_UNLESS_ZERO = "0.00000;-0.00000;"  # rows and dates that are not in use hold zeros
READY, SOLVED = Text("計算できます", "Ready"), Text("計算は収束しました。", "The fit has converged.")
_BAD_YEARS = Text(
    "年次を左から詰めて、古い順に3つ以上入力してください", "Type three or more years from the left, oldest first"
)


class _Entries(NamedTuple):
    whole: Area
    names: Area
    years: Area
    people: Area
    state: Area


class _Estimate(NamedTuple):
    level: Area  # ln of P0 as a share of the first count
    rate: Area
    progress: Area  # one row, at any origin and scale


def own_table(book: Book, entry: Sheet, results: Sheet, workings: Sheet) -> None:
    entries = _entries(entry)
    count = COUNT(entries.years.all)
    is_ready = entries.state.eq(READY)
    workings.text(
        Text(
            f"人口を y = exp(u + r β) と書き、地域ごとの u と r、年ごとの β を交互に{ROUNDS}回"
            "改良します（ガウス・ニュートン法）。"
            "m はモデルの値、k は使う年なら1です。このシートを印刷する必要はありません。",
            f"With the population written y = exp(u + r β), each region's u and r and each date's β are improved "
            f"in turn, {ROUNDS} times, by Gauss-Newton steps. m is the model, and k is 1 for a date in use.",
        )
    )
    footers: list[Words] = ["k", Text("β の初期値", "First β")]
    table = workings.table(
        REGIONS,
        Text("最初の人口を1とした人口 y と初期値", "y, with each first count as 1, and the first guess"),
        footers=footers,
    )
    table.labels(Text("番号", "Place"), range(1, REGIONS + 1))
    share = IF(AND(is_ready, ISNUMBER(entries.people)), entries.people / entries.people[:, 0], 0)
    shares = table.columns([Text(f"{date}番目", f"Date {date}") for date in range(1, DATES + 1)], share, _UNLESS_ZERO)
    used = table.foot(shares, IF(ISNUMBER(entries.years), 1, 0), pattern="0")
    start = table.foot(shares, used * (COUNT(Span(entries.years[0, 0], entries.years)) - 1), 1)
    is_region = shares[:, 0] > 0
    level = table.column("u", IF(is_region, LN(shares[:, 0]), 0), _UNLESS_ZERO)
    rate = table.column("r", IF(is_region, LN(INDEX(shares.each_row, count)) / (count - 1), 0), _UNLESS_ZERO)
    estimates = [_Estimate(level, rate, start)]
    for number in range(1, ROUNDS + 1):
        estimates.append(_round(workings, number, shares, used, estimates[-1]))
    total = _results(results, entries, shares, *estimates[-2:])
    label = Text("自分のデータの残差平方和", "Your data's sum of squares")
    called = book.engine.call(label, "KOTOH_FIT", entries.whole, "sse", pattern=decimals(6), may_refuse=True)
    book.engine.agree(Text("　数式と一致", "  agrees with the formulas"), called, total, 1e-7)


def _entries(sheet: Sheet) -> _Entries:
    sheet.text(
        Text(
            f"{REGIONS}地域、{DATES}時点まで。見出しの行に年次（西暦）、その下に地域名と人口を入力すると、次のシートに結果が出ます。"
            "見本は東北6県の国勢調査人口です。大きな表や空欄のある表は xlpop template kotoh を使ってください。",
            f"Up to {REGIONS} regions and {DATES} dates. Type the years in the heading row, and names and populations "
            "below; the next sheet has the results. The example is Tohoku's censuses. For a larger table, or one with "
            "blanks, use xlpop template kotoh.",
        )
    )
    state = sheet.fact(Text("入力の状態", "State of the entries"), None)
    table = sheet.table(REGIONS)
    filled, dates = len(figures.TOHOKU), len(figures.TOHOKU_YEARS)
    names = table.column(REGION, None, role=Role.INPUT)
    people = table.columns([None] * DATES, None, PERSONS, Role.INPUT).allow(0, 1e15)
    years = table.headings(people).styled(YEAR_PATTERN, Role.INPUT).fill(None).allow(1, 9999)
    names[:filled], people[:filled, :dates] = list(figures.TOHOKU), list(figures.TOHOKU.values())
    years[:, :dates] = list(figures.TOHOKU_YEARS)

    count, row = COUNT(years.all), people.each_row
    after, before = people[:, 1:].each_row, people[:, :-1].each_row
    under_years = SUMPRODUCT((row > 0) * (years.all > 0))
    collapses = SUMPRODUCT((after > 0) * (after < COLLAPSE * before))
    rules = [
        (COUNTA(names).eq(0), Text("地域名がありません", "It has no name")),
        (SUMPRODUCT(1 * names.all.eq(names)) > 1, Text("地域名が重複しています", "The name is repeated")),
        (COUNT(row) < COUNTA(row), Text("数でない値があります", "An entry is not a number")),
        (xl.COUNTIF(row, "<=0") > 0, Text("人口は正の数に", "A population is not above zero")),
        (
            xl.OR(under_years.ne(count), COUNT(row).ne(count)),
            Text("年次ごとに人口を1つ入力", "Give one figure for each year"),
        ),
        (collapses > 0, Text("1期間で9割超の減少。除いてください", "Nine tenths lost at once: remove it")),
    ]
    message: object = ""
    for fails, text in reversed(rules):
        message = IF(fails, text, message)
    problem = table.column(
        Text("入力の問題（あればここに表示されます）", "What is wrong with the entry, if anything"),
        IF(COUNTA(names, row).eq(0), "", IFERROR(message, Text("エラー値があります", "An entry is an error"))),
    )
    problem.highlight(problem.ne(""))
    later, earlier = years[:, 1:].all, years[:, :-1].all
    in_order = SUMPRODUCT((earlier > 0) * (later > earlier)).eq(count - 1)
    has_years = AND(count >= 3, count.eq(COUNTA(years.all)), ISNUMBER(years[0, 0]), in_order)
    rows = IF(COUNTA(names.all) < 2, Text("2地域以上を入力してください", "Type two or more regions"), READY)
    faults = IF(SUMPRODUCT(1 * problem.all.ne("")) > 0, Text("赤い行を直してください", "Mend the red rows"), rows)
    state.fill(IFERROR(IF(has_years, faults, _BAD_YEARS), _BAD_YEARS))
    state.highlight(state.ne(READY), BAD)
    return _Entries(table.with_headings(names, people), names, years, people, state)


def _round(sheet: Sheet, number: int, shares: Area, used: Area, before: _Estimate) -> _Estimate:
    table = sheet.table(REGIONS, Text(f"{number}回目", f"Round {number}"))
    table.labels(Text("番号", "Place"), range(1, REGIONS + 1))
    is_region, y, k, beta = shares[:, 0] > 0, shares.each_row, used.all, before.progress.all
    m = EXP(before.level + before.rate * beta)
    terms = {
        "Σ m²": k * m**2,
        "Σ m² β": k * m**2 * beta,
        "Σ m² β²": k * (m * beta) ** 2,
        "Σ m (y − m)": k * m * (y - m),
        "Σ m (y − m) β": k * m * (y - m) * beta,
    }
    total, first, second, pull, moment = (
        table.column(heading, IF(is_region, IFERROR(SUMPRODUCT(term), ""), 0), _UNLESS_ZERO)
        for heading, term in terms.items()
    )
    determinant = total * second - first**2
    level_step, rate_step = (
        (second * pull - first * moment) / determinant,
        (total * moment - first * pull) / determinant,
    )
    level = table.column("u", IF(is_region, IFERROR(before.level + level_step, ""), 0), _UNLESS_ZERO)
    rate = table.column("r", IF(is_region, IFERROR(before.rate + rate_step, ""), 0), _UNLESS_ZERO)

    dates = sheet.table(1)
    dates.labels(Text("年の番号", "Date"), "β")
    m = EXP(level.all + rate.all * before.progress)
    step = SUMPRODUCT(rate.all * m * (shares.each_column - m)) / SUMPRODUCT((rate.all * m) ** 2)
    progress = dates.columns(range(1, DATES + 1), IF(used > 0, IFERROR(before.progress + step, ""), 0), _UNLESS_ZERO)
    return _Estimate(level, rate, progress)


def _results(sheet: Sheet, entries: _Entries, shares: Area, before: _Estimate, last: _Estimate) -> Area:
    """The last round on the paper's scale. Gives the sum of squares."""
    count, origin = COUNT(entries.years.all), last.progress[0, 0]
    unit = last.progress[0, 1] - origin
    state = sheet.text(None)
    changes = [SUMPRODUCT(ABS(new.all - old.all)) for new, old in zip(last, before, strict=True)]
    change = sheet.value(
        Text("最後の回の係数の変化", "Change in the last round"), IFERROR(MAX(*changes), ""), SCIENTIFIC
    )
    unsolved = Text(
        "数式では収束しません。xlpop template kotoh を使ってください",
        "The formulas do not settle. Use xlpop template kotoh",
    )
    no_unit = Text(
        "最初の期間の変化がないか、その後と逆向きです。開始年を後にしてください",
        "The first period is flat or runs against the rest. Start later",
    )
    has_unit = unit / (INDEX(last.progress.all, count) - origin) > 1e-6
    verdict = IFERROR(IF(change + 0 < SETTLED, IF(has_unit, SOLVED, no_unit), unsolved), unsolved)
    state.fill(IF(entries.state.eq(READY), verdict, entries.state))
    state.highlight(state.ne(SOLVED), BAD)
    is_solved = state.eq(SOLVED)
    total = sheet.value(Text("残差平方和 S", "Sum of squares S"), pattern=decimals(6), role=Role.RESULT)

    dates = sheet.table(DATES, PROGRESS)
    year = dates.labels(YEAR, IF(AND(is_solved, ISNUMBER(entries.years.T)), entries.years.T, ""))
    progress = dates.column(PROGRESS, IF(ISNUMBER(year), (last.progress.T - origin) / unit, ""), RATIO, Role.RESULT)

    table = sheet.table(REGIONS, Text("地域ごとの結果", "By region"))
    is_shown = AND(is_solved, shares[:, 0] > 0)
    table.labels(REGION, IF(is_shown, entries.names, ""))
    level = entries.people[:, 0] * EXP(last.level + last.rate * origin)
    initial = table.column("P0", IF(is_shown, level, ""), PERSONS)
    alpha = table.column("α", IF(is_shown, EXP(last.rate * unit), ""), RATIO)
    table.column(CLASS, IF(is_shown, class_of(alpha), ""))
    tendency = table.column(TENDENCY)
    ratios = [
        INDEX(entries.people.each_row, date) / (initial * alpha ** INDEX(progress.all, date))
        for date in (count, count - 1)
    ]
    drift = table.column(DRIFT, IF(is_shown, ratios[0] - ratios[1], ""), SIGNED_PERCENT)
    tendency.fill(tendency_of(alpha, drift))
    gaps = (shares.each_row > 0) * (shares.each_row - EXP(last.level + last.rate * last.progress.all)) ** 2
    squares = table.column(Text("平方和", "Squares"), IF(is_shown, SUMPRODUCT(gaps), ""), decimals(6))
    total.fill(IF(is_solved, xl.SUM(squares.all), ""))
    return total
