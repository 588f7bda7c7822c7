"""Writing a file so that a failure loses nothing."""

import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xlpop.errors import Refusal


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write to, which takes the place of `path` only when all went well."""
    # Beside the target, since a rename is atomic only within one drive.
    draft = path.parent / f".xlpop-{secrets.token_hex(4)}{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(path)
    except PermissionError as error:
        raise Refusal(
            "書き込めません。Excel で開いていれば閉じるか、別の保存先を指定してください。",
            "Cannot write here. Close the file if it is open in Excel, or choose another place.",
            str(path),
        ) from error
    except OSError as error:
        cause = error.strerror or error
        raise Refusal(
            f"書き込めません（{cause}）。保存先とディスクの空きを確認してください。",
            f"Cannot write ({cause}). Check the path and the free space on the disk.",
            str(path),
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def require_not_an_input(output: Path, inputs: Iterable[Path]) -> None:
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise Refusal(
            "出力先が入力ファイルと同じです。別の名前を指定してください。",
            "The output is also an input. Choose another name.",
            str(output),
        )
