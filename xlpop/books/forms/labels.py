"""What one label of a form says: an area, a year, a sex, ages, a unit, or several of these."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from xlpop.books.forms.figures import Figures
from xlpop.projection.study import Area as Place
from xlpop.tables.ages import Age, parse_age
from xlpop.tables.cells import Cell
from xlpop.tables.fields import AGE, CODE, REGION, SEX, YEAR, Field, heading_key
from xlpop.tables.names import TOTAL, name_key
from xlpop.tables.sexes import parse_sex
from xlpop.tables.years import CALENDAR_YEARS, parse_year

_BANDS = {
    "年少": Age(0, 14),
    "生産年齢": Age(15, 64),
    "老年": Age(65, None),
    "高齢者": Age(65, None),
    "前期高齢者": Age(65, 74),
    "後期高齢者": Age(75, None),
}
_TO = "(?:[-~〜‐–—−ー]|から|to)"
# The order matters: the first that matches at a place wins.
_WORDS = {
    "unit": r"(?:単位:?|unit:?)?(?:千人|万人|1,?000人|thousands|persons|人(?!口))",
    "year": r"(?:(?:明治|大正|昭和|平成|令和|[shr])(?:元|\d{1,2})|(?<!\d)[12]\d{3}(?!\d))"
    r"(?:年度?)?(?:\d\d?月\d\d?日(?:現在)?)?",
    "age": rf"\d+歳?{_TO}\d+歳?|\d+歳?(?:以上|未満|\+|~|andover)|under\d+|\d+歳(?!階級)",
    "band": "|".join(sorted(_BANDS, key=len, reverse=True)),
    "everyone": r"総人口|総数|全年齢|男女計|totalpopulation|allages|bothsexes",
    "both": r"男女別?",
    "sex": r"[男女][性子]?|females?|males?|women|men",
    "people": r"人口|population",
    "whole": r"[都道府県市区町村](?:全体|合?計)|全[都道府県市区町村]",
    "total": r"[合総]?計|total|全体",
    "filler": r"将来|推計値?|実績値?|国勢調査|再掲|うち|"
    r"projected|projection|census|aged?|years?|[のを・:,.、/()\[\]【】<>《》_]",
}
_KINDS_OF_PLACE = re.compile("都道府県別?|市区?町村別?|地[区域]別|区分別?|[本当][都道府県市区町村]")
_PLACE = re.compile(".(?:[都道府県市区町村郡圏]|地域|地方)|^全国|japan|city|town|prefecture")
_OTHER_MEASURES = re.compile(
    "世帯|率|割合|比|指数|密度|出生|死亡|転入|転出|移動|増|減|差|外国人|日本人|就業|労働|昼間|集中地区|児童|生徒|要介護|社人研|目標|展望|封鎖|%"
    "|シミュレーション|household|rate|ratio|share|index|density|birth|death|migra|change|foreign|labou?r"
    "|school|official|target"
)


@dataclass
class Label:
    text: str
    says: dict[Field, set[Any]] = field(default_factory=lambda: defaultdict(set))
    unit: int | None = None
    names: Field | None = None  # it heads a line of labels, as 市町村 does
    is_sum: bool = False  # 計 is the sum of what stands beside it, which need not be everyone
    means_people: bool = False
    is_understood: bool = True
    names_another_place: bool = False

    @property
    def names_another_measure(self) -> bool:
        return _OTHER_MEASURES.search(name_key(self.text)) is not None


class LabelReader:
    def __init__(self, figures: Figures) -> None:
        self.figures = figures
        self._areas: dict[str, set[Place]] = defaultdict(set)
        for area in figures.areas:
            # A town goes by its name with or without its prefecture or county, and by its code with any check digit.
            name = name_key(area.name)
            for key in {name, re.sub("^.{2,3}[都道府県](?=..)|^.+郡(?=.+[町村]$)", "", name), area.code} - {""}:
                self._areas[key].add(area)
        areas = "|".join(map(re.escape, sorted(self._areas, key=len, reverse=True)))
        # A name counts only where it begins a word: 東村山市 is not 村山市.
        words = {"area": rf"(?<![一-龥ぁ-のァ-ン\d])(?:{areas})(?!\d)|(?<=[都道府県郡度年])(?:{areas})", **_WORDS}
        self._word = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in words.items()))

    def of_code(self, cell: Cell) -> Label:
        digits = name_key(cell)
        found = (self._areas.get(code) for code in (digits, digits.zfill(5), digits.zfill(6)[:5]))
        areas = next(filter(None, found), None)
        return Label(digits, {REGION: areas}) if areas else Label(digits, is_understood=False)

    def read(self, cell: Cell) -> Label:
        label, key = Label(str(cell).strip()), name_key(cell)
        label.names = next((one for one in (CODE, REGION, YEAR, SEX, AGE) if heading_key(cell) in one.headings), None)
        if label.names or heading_key(cell) in ("区分", "項目", "no.", "no", "番号"):
            return label
        if not isinstance(cell, str) and (year := parse_year(cell)):
            label.says[YEAR].add(year)
            return label
        unread = self._word.sub(" ", _KINDS_OF_PLACE.sub(" ", key)).split()
        label.is_understood = not unread or (len(unread) == 1 and unread[0].endswith("郡") and unread[0] != key)
        label.names_another_place = any(map(_PLACE.search, unread))
        for word in self._word.finditer(key):
            self._take(label, str(word.lastgroup), word[0])
        if len(label.says.get(AGE, ())) > 1:  # 高齢者（75歳以上）: the ages that are spelled out hold
            label.says[AGE] = {age for word in re.findall(_WORDS["age"], key) if (age := parse_age(word))} or {None}
        return label

    def _take(self, label: Label, kind: str, word: str) -> None:
        label.means_people |= kind in ("people", "unit") or "人口" in word or "population" in word
        label.is_sum |= kind == "total"
        if kind == "area":
            label.says[REGION] |= self._areas[word]
        elif kind == "whole" and word.removeprefix("全")[0] == self.figures.whole.name[-1]:
            label.says[REGION].add(self.figures.whole)
        elif kind == "year" and (year := parse_year(word)) in CALENDAR_YEARS:
            label.says[YEAR].add(year)
        elif kind == "age" and isinstance(age := parse_age(word.replace("歳", "")), Age):
            label.says[AGE].add(age)
        elif kind == "band":
            label.says[AGE].add(_BANDS[word])
        elif kind == "sex":
            label.says[SEX].add(parse_sex(word))
        elif word in ("男女計", "bothsexes"):
            label.says[SEX].add(TOTAL)
        elif kind == "unit":
            label.unit = 10_000 if "万" in word else 1_000 if re.search("千|000|thousand", word) else 1
        elif kind in ("whole", "year", "age"):
            label.is_understood = False
