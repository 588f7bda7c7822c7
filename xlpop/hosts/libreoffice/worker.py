"""The long-lived process that answers LibreOffice's calls, one JSON line each, until its input closes."""

import json
import sys
from collections.abc import Mapping, Sequence
from itertools import combinations

from xlpop.errors import REFUSAL_MARK, Refusal
from xlpop.functions import declared
from xlpop.functions.declaration import OUTPUT, Argument, CellFunction
from xlpop.functions.results import CellResult


def answer(function: CellFunction, values: Sequence[object], doubtful_zeros: Sequence[int]) -> CellResult:
    """The function's result, where the zeros at `doubtful_zeros` may be blanks that Calc has turned into 0.

    They are taken for blanks, unless a true zero would give another answer. Then the call is refused.
    """
    if len(values) > len(function.arguments):
        most = len(function.arguments)
        return Refusal(f"引数は{most}個までです。", f"It takes {most} arguments at most.", function.name).as_cell()
    doubtful = [place for place in doubtful_zeros if not function.arguments[place].is_required]

    def result_with(zeros: Sequence[int]) -> CellResult:
        return function(*(None if at in doubtful and at not in zeros else value for at, value in enumerate(values)))

    result = result_with(())
    possible = [place for place in doubtful if zero_is_not_blank(function.arguments[place])]
    for count in range(1, len(possible) + 1):
        for zeros in combinations(possible, count):
            other = result_with(zeros)
            if other != result and not (isinstance(other, str) and other.startswith(REFUSAL_MARK)):
                return Refusal(
                    'LibreOffice は空欄と 0 を区別せずに渡します。省略なら ""、ゼロなら "0" と書いてください。',
                    'LibreOffice passes a blank and 0 alike. Write "" for none, or "0" for zero.',
                    function.arguments[zeros[0]].name,
                ).as_cell()
    return result


def zero_is_not_blank(argument: Argument) -> bool:
    """Whether an optional argument can be 0, and then means something else than when it is left out."""
    if argument.is_required or argument is OUTPUT:
        return False
    try:
        return bool(argument.take(0.0) != argument.default)
    except Refusal:
        return False


def serve(functions: Mapping[str, CellFunction]) -> None:
    replies, sys.stdout = sys.stdout.buffer, sys.stderr  # a stray print must not be taken for a reply
    replies.write(b"\nready\n")
    replies.flush()
    for line in sys.stdin.buffer:
        name, values, doubtful_zeros = json.loads(line)
        if name in functions:
            result = answer(functions[name], values, doubtful_zeros)
        else:
            result = Refusal("xlpop install を実行し直してください。", "Run xlpop install again.", name).as_cell()
        replies.write(json.dumps(result if isinstance(result, list) else [[result]]).encode("ascii") + b"\n")
        replies.flush()


if __name__ == "__main__":
    serve(declared())
