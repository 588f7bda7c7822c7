"""What xlpop says to its users: text in two languages, refusals and notes."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

Language = Literal["ja", "en"]

REFUSAL_MARK = "#XLPOP!"
# Excel turns a returned array into #VALUE! when one of its texts is longer.
LONGEST_CELL_TEXT = 255


class Text(NamedTuple):
    """One message in Japanese and in English."""

    ja: str
    en: str

    def say(self, language: Language) -> str:
        return self.ja if language == "ja" else self.en

    def both(self, room: int = LONGEST_CELL_TEXT) -> str:
        """Japanese and then English, within `room` characters. Neither pushes the other out."""
        room -= len(" / ")
        japanese = _clip(self.ja, max(room - len(self.en), room * 2 // 5))
        return f"{japanese} / {_clip(self.en, room - len(japanese))}"


class Note(NamedTuple):
    """Something left out, repaired or doubted. `region` is empty where it concerns the whole input."""

    text: Text
    region: str | float = ""


class Refusal(ValueError):
    """The input has no answer that could be defended. The text names the cause and the remedy."""

    def __init__(self, ja: str, en: str, subject: str = "") -> None:
        super().__init__(ja, en)
        self.text = Text(ja, en)
        self.subject = subject  # the argument, option or file at fault

    def __str__(self) -> str:
        return f"{self._lead()}{self.text.ja} / {self.text.en}"

    def as_cell(self) -> str:
        lead = f"{REFUSAL_MARK} {self._lead()}"
        return lead + self.text.both(LONGEST_CELL_TEXT - len(lead))

    def _lead(self) -> str:
        return f"{self.subject}: " if self.subject else ""


@contextmanager
def blame(subject: str) -> Iterator[None]:
    """Name `subject` in any refusal raised inside that names none yet."""
    try:
        yield
    except Refusal as refusal:
        refusal.subject = refusal.subject or subject
        raise


def shown(value: object, room: int = 24) -> str:
    """A user's value, short and printable enough to be quoted in a message."""
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return _clip("".join(letter if letter.isprintable() else " " for letter in text[: room + 1]), room)


def listed(values: Iterable[object], most: int = 3) -> str:
    """The first few values, for a message."""
    texts = [shown(value) for value in values]
    return ", ".join(texts[:most]) + (f", … ({len(texts)})" if len(texts) > most else "")


def _clip(text: str, room: int) -> str:
    return text if len(text) <= room else text[: room - 1] + "…"
