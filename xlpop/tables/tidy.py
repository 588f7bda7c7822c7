"""The tidy form: one row for each area, year, sex and age. Every published table is read into it."""

COLUMNS = ("code", "name", "level", "year", "sex", "age", "population", "source")

NATION, PREFECTURE, MUNICIPALITY, WARD, DISTRICT, AGGREGATE = LEVELS = (
    "nation",
    "prefecture",
    "municipality",
    "ward",
    "district",
    "aggregate",
)
CENSUS, REGISTER, OFFICIAL, PROJECTED = SOURCES = ("census", "register", "official", "projected")
