"""Inputs that the tests of both hosts use."""

# 1000 / (1 + 9 / 3^t): a logistic curve whose limit is 1000.
LOGISTIC = [[2000 + t, 1000 / (1 + 9 / 3**t)] for t in range(6)]
LIMIT = 1000
# The same curve downwards. With no bound it is refused, and with a floor of 0 it is answered.
FALLING = [[year, people] for (year, _), (_, people) in zip(LOGISTIC, LOGISTIC[::-1], strict=True)]


def example_values(function):
    """The declared example in the order of the arguments: rows, a scalar, or None where it is skipped."""
    values = [function.example.get(argument.name) for argument in function.arguments]
    while values[-1] is None:
        values.pop()
    return [_rows(value) if isinstance(value, list | tuple) else value for value in values]


def _rows(lines):
    return [list(line) if isinstance(line, list | tuple) else [line] for line in lines]
