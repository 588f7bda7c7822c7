"""The three steps on the user's own series: TAKAGI_BOUNDS in plain formulas."""

from xlpop.books.kit import YEAR, Book, Role, Sheet
from xlpop.books.kit.engine import AGREES
from xlpop.books.kit.entries import first_of
from xlpop.books.kit.excel import AND, COUNT, IF, INDEX, ISNUMBER, MAX, MIN, NOT, OR, N
from xlpop.books.papers.labels import PEOPLE, YEAR_HEADING
from xlpop.books.papers.takagi.own_data import NO_DOUBT, TURNED, OwnData
from xlpop.books.papers.takagi.own_joint import joint_block
from xlpop.books.papers.takagi.worksheet import NONE, TOTAL, Solutions, worksheet_columns
from xlpop.errors import Text
from xlpop.functions.takagi.bounds import JOINT
from xlpop.methods.takagi.logistic import TOLERANCE

STEPS = [Text(f"ステップ{number}", f"Step {number}") for number in (1, 2, 3)]


def steps_sheet(book: Book, sheet: Sheet, data: OwnData) -> None:
    sheet.text(
        Text(
            "入力したすべての年を使います（下限、上限、「除く」は使いません）。"
            "ステップ1は下限 0 から仮の上限を、ステップ2はそこから下限を、"
            "ステップ3はその下限から上限を求めます。減少する人口では、仮の上限は最大値＋最小値までとします。",
            "Every year entered is used, whatever the floor, the ceiling and the marks. Step 1 finds a provisional "
            "ceiling from the floor 0, step 2 a floor from that, and step 3 the ceiling from that floor. For a fall, "
            "the provisional ceiling is at most the highest figure plus the lowest.",
        )
    )
    floor = sheet.value(Text("下限", "Floor"), None, data.pattern, Role.RESULT)
    ceiling = sheet.value(Text("上限", "Ceiling"), None, data.pattern, Role.RESULT)
    doubt = sheet.fact(Text("注意", "Doubt"), None)
    labels = [
        Text("最初の人口", "First figure"),
        Text("最後の人口", "Last figure"),
        Text("最大値", "Highest"),
        Text("最小値", "Lowest"),
    ]
    first, last, top, bottom = (sheet.value(label, None, data.pattern) for label in labels)
    rises = last > first
    turns = sheet.value(
        Text("向きが変わる", "The series turns"), remark=Text("1%を超えて戻れば 1", "1 if it turns back by over 1%")
    )
    step_floor = sheet.value(Text("3ステップの下限", "Lower, by three steps"), None, data.pattern)
    step_ceiling = sheet.value(Text("3ステップの上限", "Upper, by three steps"), None, data.pattern)
    is_joint = sheet.value(Text("同時推定を使う", "Joint fit used"), remark=Text("使えば 1", "1 if it stands in"))
    solutions = Solutions(sheet.table(3, ruled=True), STEPS, data.pattern)

    table = sheet.table(len(data.years), grouped=True, ruled=True, footers=[TOTAL])
    is_filled = AND(data.is_ready, ISNUMBER(data.years))
    years = table.column(YEAR_HEADING, IF(is_filled, data.years, ""), YEAR, Role.LABEL)
    population = table.column(PEOPLE, IF(is_filled, data.population, ""), data.pattern, rule="(1)")
    change = table.column(Text("増減", "Change"), None, data.pattern)
    change[1:] = IF(ISNUMBER(population[1:]), population[1:] - population[:-1], "")
    first.fill(N(population[0]))
    last.fill(N(INDEX(population.all, MAX(1, COUNT(population.all)))))
    top.fill(MAX(population.all))
    bottom.fill(MIN(population.all))
    turns.fill(IF(OR(top - MAX(first, last) > TOLERANCE * top, MIN(first, last) - bottom > TOLERANCE * bottom), 1, 0))
    one, two, three = (
        solutions.solve(
            row,
            worksheet_columns(
                table,
                population,
                solutions.bound[row],
                side,
                rises if side < 0 else NOT(rises),
                years,
                2 + 4 * row,
                STEPS[row],
            ),
        )
        for row, side in enumerate((1, -1, 1))
    )

    is_above, mirror = N(one.limit) > top, top + bottom
    solutions.bound[0] = IF(AND(bottom > 0, top > bottom), 0, NONE)
    solutions.bound[1] = first_of(
        (NOT(ISNUMBER(solutions.bound[0])), NONE),
        (rises, IF(AND(one.is_bounded, is_above), one.limit, NONE)),
        otherwise=IF(is_above, MIN(one.limit, mirror), mirror),
    )
    solutions.bound[2] = IF(AND(ISNUMBER(two.limit), N(two.limit) < bottom), two.limit, NONE)
    shows_floor = AND(two.is_bounded, N(two.limit) - bottom <= TOLERANCE * bottom)
    step_floor.fill(
        first_of((turns.eq(1), NONE), (rises, solutions.bound[2]), (shows_floor, two.limit), otherwise=NONE)
    )
    step_ceiling.fill(
        IF(AND(turns.eq(0), three.is_bounded, top - N(three.limit) <= TOLERANCE * top), three.limit, NONE)
    )
    joint = joint_block(sheet, years, population, top, bottom, rises)
    steps_hold = AND(COUNT(step_floor, step_ceiling).eq(2), N(solutions.bound[1]).eq(N(one.limit)))
    stands_in = AND(joint.is_fixed, COUNT(joint.ceiling, step_floor) > 0)
    is_joint.fill(IF(AND(turns.eq(0), NOT(steps_hold), stands_in), 1, 0))
    is_straight = (MAX(change.all) - MIN(change.all)) * COUNT(change.all) <= TOLERANCE * (top - bottom)
    floor.fill(IF(is_straight, NONE, IF(is_joint.eq(1), joint.floor, step_floor)))
    ceiling.fill(IF(is_straight, NONE, IF(is_joint.eq(1), joint.ceiling, step_ceiling)))
    working = Text(
        "下限はデータからは定まらない、計算途中の値です。", "The floor is a working figure: the data do not bound it."
    )
    doubt.fill(
        first_of(
            (NOT(data.is_ready), Text("入力を直してください。", "Mend the entries first.")),
            (turns.eq(1), TURNED),
            (
                COUNT(floor, ceiling) < 2,
                Text("「—」の値は、データに現れていません。", "The data do not show a bound that has a dash."),
            ),
            (is_joint.eq(1), JOINT),
            (NOT(two.is_bounded), working),
            otherwise=NO_DOUBT,
        )
    )
    doubt.highlight(doubt.ne(NO_DOUBT))
    for output, worked, ja in (("floor", floor, "下限"), ("ceiling", ceiling, "上限")):
        label = Text(f"3ステップ: {ja}", f"Three steps: {output}")
        called = book.engine.call(label, "TAKAGI_BOUNDS", data.whole, output, pattern=data.pattern, may_refuse=True)
        book.engine.agree(AGREES, called, worked, 1e-6)
