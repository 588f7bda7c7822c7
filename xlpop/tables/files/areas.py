"""Each row's area: its code, its name and its level, so that nobody is counted twice."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from xlpop.errors import shown
from xlpop.tables.cells import Cell, plain
from xlpop.tables.files.codes import code_text, level_of_code, read_codes
from xlpop.tables.files.places import is_group, total_of
from xlpop.tables.files.prefectures import ANY_PREFECTURE, JAPAN, PREFECTURES, prefecture_code
from xlpop.tables.files.records import Area, first_of_each, group_numbers
from xlpop.tables.files.roles import CODES, NAMES, Role, heading_year
from xlpop.tables.files.rows import Cells
from xlpop.tables.names import TOTAL, is_total, name_key, without_county, without_radicals
from xlpop.tables.tidy import AGGREGATE, DISTRICT, LEVELS, MUNICIPALITY, NATION, PREFECTURE, WARD

_PREFIX = re.compile(r"(\d+[A-Z]?)(?:[_:.\s]+|(?=[^\x00-\x7f丁区番条]))(?=\D)")
_SUBTOTAL = re.compile(r"(?<![主時])計\)?$|総数$|再掲")
_FINER_THAN_DISTRICTS = "4"  # 地域階層レベル: 2 and 3 add up to the city, and 4 divides 3
_NOT_A_MUNICIPALITY = "9"  # 地域識別コード


@dataclass
class Written:
    """All that a row says of its area."""

    names: dict[Role, str]
    codes: dict[Role, str]
    others: dict[Role, str]

    @property
    def name(self) -> str:
        return next((self.names[role] for role in NAMES[::-1] if self.names.get(role)), "")


def read_areas(columns: list[Cells], prefecture: str, municipality: str) -> tuple[np.ndarray, list[Area]]:
    """Each row's place in a list of areas. The titles may name the prefecture and the municipality of all rows."""
    columns = _filled_down(_ranked(columns))
    groups = group_numbers(*(cells.places for cells in columns))
    firsts = first_of_each(groups)
    written = [Written({}, {}, {}) for _ in firsts]
    for cells in columns:
        _write(cells, cells.places[firsts].tolist(), written)
    _name_by_code(written)
    roles = {cells.role for cells in columns}
    has_districts = bool({Role.DISTRICT, Role.DISTRICT_CODE} & roles) or _are_districts(written, municipality)
    names = [name for row in written if (name := row.name)]
    are_prefectures = Role.PREFECTURE in roles or 2 * sum(prefecture_code(name) is not None for name in names) > max(
        len(set(names)), 2
    )
    towns = sum(name[-1] in "市区町村" for name in names) * 2 > len(names)
    whole = _whole(written, municipality) if has_districts else ""
    areas = []
    for row in written:
        within = _prefecture_of(row, prefecture)
        if has_districts and _is_district(row, roles):
            areas.append(_district(row, within, whole))
        else:
            areas.append(_authority(row, within, are_prefectures, towns, whole))
    return groups, _settled(areas, written)


def _ranked(columns: list[Cells]) -> list[Cells]:
    """Less the boundaries of earlier years and the translations. 地域名 after 市区町村名 is a district's."""
    latest = max(heading_year(cells.heading) for cells in columns)
    columns = [cells for cells in columns if heading_year(cells.heading) in (0, latest)]
    japanese = [c for c in columns if c.role in NAMES and not all(str(cell).isascii() for cell in c.distinct)]
    columns = [c for c in columns if c.role not in NAMES or c in japanese or not japanese or c.role is Role.DISTRICT]
    for finest, (coarse, general, fine) in ((NAMES, NAMES[1:]), (CODES, CODES[1:])):
        same = [cells for cells in columns if cells.role in finest]
        for cells in (cells for cells in same if cells.role is general):
            for other in (other for other in same if other.role is coarse):
                # Of 地域 and 市町村, the one with more names is the finer.
                if len(cells.distinct) >= len(other.distinct):
                    cells.role = fine
                else:
                    columns = [kept for kept in columns if kept is not cells]
    return columns


def _filled_down(columns: list[Cells]) -> list[Cells]:
    """A blank repeats the cell above, as a merged cell does, unless a coarser name or a code begins a new area."""
    count = len(columns[0].places)
    is_filled = [cells.each([cell != "" for cell in cells.distinct]) for cells in columns]
    named = [
        (cells, filled) for cells, filled in zip(columns, is_filled, strict=True) if cells.role in (*NAMES, *CODES)
    ]
    order = {role: rank for roles in (NAMES, CODES) for rank, role in enumerate(roles)}
    begins = {}
    for cells, filled in zip(columns, is_filled, strict=True):
        if cells.role in NAMES:
            rank = (order[cells.role], cells.index)
            ends = [
                f
                for c, f in named
                if (order[c.role], c.index) < rank
                or (c.role in CODES and order[c.role] <= rank[0] + 1 and cells.role is not Role.PREFECTURE)
            ]
        else:
            ends = [f for c, f in named if cells.role not in CODES or order[c.role] <= max(order[cells.role], 2)]
        begins[cells.index] = np.any([filled, *ends], axis=0)
    for cells in columns:
        cells.places = cells.places[np.maximum.accumulate(np.where(begins[cells.index], np.arange(count), 0))]
    return columns


def _write(cells: Cells, places: list[int], written: list[Written]) -> None:
    role = cells.role
    if role in NAMES:
        texts = [_clean(cell) for cell in cells.distinct]
        prefixes = [
            match[1] if (match := _PREFIX.match(plain(shown(cell, 200)))) else text if text.isdigit() else ""
            for cell, text in zip(cells.distinct, texts, strict=True)
        ]
        # A short prefix can be a running number, so it is never taken for a code.
        found = read_codes(
            [
                prefix if len(prefix) >= 5 or (prefix == text and len(prefix) == 4) else ""
                for prefix, text in zip(prefixes, texts, strict=True)
            ]
        )
        for row, place in zip(written, places, strict=True):
            above = row.names.get(role, "")
            is_joined = role is Role.DISTRICT and not texts[place].startswith(above) and not is_total(name_key(above))
            row.names[role] = above + texts[place] if is_joined else texts[place] or above
            if found[place] and role is not Role.DISTRICT:
                row.others[Role.PLACE_CODE] = found[place]
    elif role in CODES:
        texts = [code_text(cell) for cell in cells.distinct]
        if role is not Role.DISTRICT_CODE:
            texts = [
                code if code else (f"?{text}" if text else "")
                for code, text in zip(read_codes(cells.distinct), texts, strict=True)
            ]
        for row, place in zip(written, places, strict=True):
            row.codes[role] = texts[place] or row.codes.get(role, "")
    else:
        texts = [plain(shown(cell)).casefold() for cell in cells.distinct]
        for row, place in zip(written, places, strict=True):
            row.others[role] = texts[place]


def _clean(cell: Cell) -> str:
    """A name less its running number, its footnote mark and the spaces that only pad it."""
    text = without_radicals(cell if isinstance(cell, str) else shown(cell)).strip()
    if match := _PREFIX.match(plain(text)):
        text = plain(text)[match.end() :]
    text = re.sub(r"(?<=.)(?:[\s*＊※]+|\s+[\da-z][)）])$", "", text)
    if re.fullmatch(r"(?:[^\x00-\x7f\s]\s+)+[^\x00-\x7f\s]", text):
        text = "".join(text.split())
    return "" if plain(text) in ("-", "―", "‐") else text


def _name_by_code(written: list[Written]) -> None:
    """A name that is given once holds for every row of its code."""
    named = {tuple(row.codes.values()): row.names for row in written[::-1] if row.name and any(row.codes.values())}
    for row in written:
        row.names = row.names if row.name else named.get(tuple(row.codes.values()), row.names)


def _are_districts(written: list[Written], municipality: str) -> bool:
    names = [name_key(row.name) for row in written]
    if any(len(row.codes.get(Role.PLACE_CODE, "")) > 5 and row.codes[Role.PLACE_CODE].isdigit() for row in written):
        return True
    if any(
        code[:1].isdigit() for row in written for code in (*row.codes.values(), row.others.get(Role.PLACE_CODE, ""))
    ):
        return False
    in_a_city = bool(_whole(written, municipality)) and not any(
        name.endswith(("市", "県")) and name != name_key(municipality) for name in names
    )
    are_wards = all(
        (name.endswith("区") and not name.endswith(("地区", "学区", "校区"))) or is_group(name) or is_total(name)
        for name in names
    )
    return any(re.search("丁目$|^大字", name) for name in names) or (
        in_a_city and not are_wards and len(set(names)) > 1
    )


def _whole(written: list[Written], municipality: str) -> str:
    """The municipality of districts whose rows name none: that of a row such as 栄区合計, or else of the title."""
    totals = {
        name for row in written if (name := total_of(name_key(row.name))) and len(name) > 1 and name[-1] in "市区町村"
    }
    return municipality or (totals.pop() if len(totals) == 1 else "")


def _prefecture_of(row: Written, title: str) -> str:
    named = ANY_PREFECTURE.match(row.name)
    code = row.codes.get(Role.PREFECTURE_CODE, "")
    name = row.names.get(Role.PREFECTURE) or (named[0] if named else title)
    return prefecture_code(name) or (code if code in PREFECTURES else "")


def _own_code(row: Written, prefecture: str) -> str:
    """The finest code of a local authority, made whole where only its last three digits are given."""
    code = row.codes.get(Role.MUNICIPALITY_CODE) or row.codes.get(Role.PLACE_CODE) or ""
    if re.fullmatch(r"\?[1-7]\d\d", code) and prefecture and row.name[-1:] in "市区町村郡":
        return prefecture[:2] + code[1:]
    code = code or row.others.get(Role.PLACE_CODE, "")
    if not code and not any(row.names.get(role) for role in NAMES[1:]):
        code = row.codes.get(Role.PREFECTURE_CODE, "")
    # The users' own numbers, 1, 2, 3, are no prefectures.
    is_wrong = code.endswith("000") and row.name and prefecture_code(row.name) != code and not _is_whole(row.name)
    return "" if code.startswith("?") or (is_wrong and not row.name.isdigit()) else code


def _is_whole(name: str) -> bool:
    key = name_key(name)
    return is_total(key) or total_of(key) is not None


def _is_district(row: Written, roles: set[Role]) -> bool:
    name = row.names.get(Role.DISTRICT, "") if Role.DISTRICT in roles else row.name
    is_coded = (
        row.codes.get(Role.DISTRICT_CODE, "").strip("0") or len(row.codes.get(Role.PLACE_CODE, "").lstrip("?")) > 5
    )
    if row.others.get(Role.DEPTH) == "1":
        return False
    return bool(
        is_coded
        or (name and not _is_whole(name) and not _own_code(row, ""))
        or (name and Role.DISTRICT in roles and not _is_whole(name))
    )


def _district(row: Written, prefecture: str, whole: str) -> Area:
    code = _own_code(Written({Role.MUNICIPALITY: row.names.get(Role.MUNICIPALITY, "")}, row.codes, {}), prefecture)
    local, depth = row.codes.get(Role.DISTRICT_CODE) or code[5:], row.others.get(Role.DEPTH)
    city = code[:5] if code[2:5] != "000" else ""
    local = local[5:] if len(local) > 7 and local.startswith(city) else local
    local = local.zfill(6 if depth == _FINER_THAN_DISTRICTS else 4) if depth and local else local
    name = row.name if row.names.get(Role.DISTRICT) or not row.names.get(Role.MUNICIPALITY) else local
    is_part = depth != _FINER_THAN_DISTRICTS if depth else not _SUBTOTAL.search(name_key(name))
    host = code_text(row.others.get(Role.COUNTED_IN, ""))
    parent = city or row.names.get(Role.MUNICIPALITY) or whole
    return Area(
        city + local if city and local else "", name, DISTRICT if is_part else AGGREGATE, parent, host and city + host
    )


def _authority(row: Written, prefecture: str, are_prefectures: bool, among_towns: bool, whole: str) -> Area:
    names = [row.names.get(role, "") for role in NAMES]
    if _is_whole(row.name) and (coarser := [name for name in names if name and not _is_whole(name)]):
        row = Written({role: name for role, name in row.names.items() if name in coarser}, row.codes, row.others)
    name, code = row.name, _own_code(row, prefecture)
    key = name_key(name)
    if _is_whole(name):
        stem = total_of(key) or ""
        if stem[-1:] in ("都", "道", "府", "県") and (code := prefecture_code(stem) or prefecture or code):
            name = PREFECTURES.get(code, name)
        elif whole or (len(stem) > 1 and not among_towns and stem[-1] in "市区町村"):
            name = whole or stem
        elif not code:
            return Area("", name, AGGREGATE, TOTAL if is_total(key) or len(stem) == 1 else "")
    code = code or prefecture_code(name, short=are_prefectures and row.name == (names[0] or row.name)) or ""
    if code.endswith("000") and len(code) == 5:
        return Area(code, PREFECTURES.get(code, "全国"), NATION if code == JAPAN else PREFECTURE)
    name = ANY_PREFECTURE.sub("", name, 1).strip() if code and ANY_PREFECTURE.match(name) else name
    name = "".join(name.split()) if code and not name.isascii() else name
    level = _level(code, name_key(name), row, among_towns or (are_prefectures and name == names[0]))
    is_town = level == MUNICIPALITY and code
    return Area(code, (without_county(name) if is_town else name) or code, level, "" if code else prefecture)


def _level(code: str, key: str, row: Written, needs_suffix: bool) -> str:
    if row.others.get(Role.LEVEL) in LEVELS:
        return row.others[Role.LEVEL]
    is_named_otherwise = not key.isascii() and not re.search(r"[市区町村](?:\(.*\))?$", key)
    if is_group(key) or row.others.get(Role.KIND) == _NOT_A_MUNICIPALITY or (needs_suffix and is_named_otherwise):
        return AGGREGATE
    return level_of_code(code) if code else WARD if re.search(".市.+区$", key) else MUNICIPALITY


def _settled(areas: list[Area], written: list[Written]) -> list[Area]:
    """What only the table as a whole can tell."""
    codes = {area.code for area in areas if area.level != AGGREGATE}
    prefectures = {code[:2] for code in codes if code}
    cities = [area.name for area in areas if area.level == MUNICIPALITY and area.name.endswith("市")]
    same_name = Counter(name for name, _ in {(area.name, area.parent) for area in areas if not area.code})
    settled = []
    last_city = ""
    for area, row in zip(areas, written, strict=True):
        if area.parent == TOTAL and len(prefectures - {"00"}) == len(PREFECTURES):
            area = Area(JAPAN, "全国", NATION)
        elif area.level == AGGREGATE and area.code in codes:
            area = area._replace(code="", name=f"{area.name} {area.code}")  # a former town under today's code
        elif area.level == DISTRICT and len(area.code) == 11 and area.code[:9] in codes:
            area = area._replace(level=AGGREGATE)
        elif area.level == MUNICIPALITY and not area.code and Role.LEVEL not in row.others:
            last_city = area.name if area.name in cities else last_city
            # Tokyo's wards follow no city. Any other ward follows its own.
            if area.name.endswith("区") and last_city and area.parent != "13000" and not area.name.endswith("地区"):
                area = area._replace(name=last_city + area.name, level=WARD)
        if not area.code and same_name[area.name] > 1 and area.parent:
            area = area._replace(name=f"{PREFECTURES.get(area.parent, area.parent)} {area.name}")
        settled.append(area if area.level in (DISTRICT, AGGREGATE) or area.code == "" else area._replace(parent=""))
    return settled
