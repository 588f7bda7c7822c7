"""Basic functions that stand in for the add-in's. LibreOffice 7.4 binds a bare name in an .xlsx to nothing else."""

from collections.abc import Iterable

from xlpop.functions.declaration import CellFunction

# Without On Error, a fault opens a dialog, and a headless run waits on it for ever.
_SHARED = """\
' Written by xlpop install, and removed by xlpop uninstall. Keep your own macros in another module.

Global XlpopAddIn ' kept between calls, since it is slow to make

Function XlpopCall(functionName, values, count)
    On Error GoTo failed
    Dim table, line, row As Long, column As Long
    If count = 0 Then
        values = Array()
    Else
        ReDim Preserve values(count - 1)
    End If
    If IsEmpty(XlpopAddIn) Or IsNull(XlpopAddIn) Then XlpopAddIn = CreateUnoService("org.xlpop.Functions")
    table = XlpopAddIn.callFromBasic(functionName, values)
    line = table(0)
    If UBound(table) = 0 And UBound(line) = 0 Then
        XlpopCall = line(0)
        Exit Function
    End If
    Dim cells(UBound(table), UBound(line))
    For row = 0 To UBound(table)
        line = table(row)
        For column = 0 To UBound(line)
            cells(row, column) = line(column)
        Next column
    Next row
    XlpopCall = cells
    Exit Function
failed:
    XlpopCall = "#XLPOP! xlpop doctor を実行してください。 / Run xlpop doctor."
End Function
"""


def module(functions: Iterable[CellFunction]) -> str:
    return "\n".join([_SHARED, *map(_stand_in, functions)])


def _stand_in(function: CellFunction) -> str:
    # One to spare: Basic drops surplus arguments in silence, and the worker refuses them.
    places = range(len(function.arguments) + 1)
    lines = [
        f"Function {function.name}({', '.join(f'Optional value{place}' for place in places)})",
        f"    Dim values({places[-1]}), count As Long",
        *(f"    If Not IsMissing(value{at}) Then values({at}) = value{at} : count = {at + 1}" for at in places),
        f'    {function.name} = XlpopCall("{function.name}", values, count)',
        "End Function\n",
    ]
    return "\n".join(lines)
