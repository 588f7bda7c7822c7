"""Words that the papers' workbooks share."""

from xlpop.errors import Text

YOUR_DATA, YOUR_RESULTS = Text("自分のデータ", "Your data"), Text("自分の結果", "Your results")
YOUR_WORKINGS, CHART_DATA = Text("自分の計算", "Your workings"), Text("グラフ用", "Chart data")
YEAR_HEADING, AGE, PEOPLE = Text("年次", "Year"), Text("年齢", "Age"), Text("人口", "Population")
COUNTED, COMPUTED = Text("実績", "Counted"), Text("計算値", "Computed")
IN_PERSONS, IN_THOUSANDS = Text("人口（人）", "Population (persons)"), Text("人口（千人）", "Population (thousands)")
AS_TYPED = Text("人口（入力と同じ単位）", "Population (in the unit typed)")
