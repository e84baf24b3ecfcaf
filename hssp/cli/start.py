"""The file of `hssp solve --start`: what an earlier run printed as `json` or as `indices`."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hssp.errors import InputError

if TYPE_CHECKING:
    from hssp.cli.inputs import Loaded
    from hssp.cli.question import Question
    from hssp.io.pointset import PointSet

_ADVICE = "--start takes what `hssp solve` printed with --format json or --format indices"


def starts_of(path: str | None, option: Any, question: Question, loaded: Loaded) -> list[Any]:
    """Return the start for each set: from the file of `--start`, or else that of `--option`."""
    if path is None:
        return [option] * len(loaded.sets)
    if question.series:
        raise InputError("--start goes on from one answer, so it needs a single -k")
    if option is not None:
        raise InputError("--start and --option start both name the first subset; give one")
    return _read_starts(path, loaded.sets, question.dropped is not None)


def _read_starts(path: str, sets: list[PointSet], is_discard: bool) -> list[list[int] | None]:
    """Return the rows for each set. The sets that an interrupted run did not reach have none."""
    try:
        data = Path(path).read_bytes()
        text = data.decode(json.detect_encoding(data)).replace("\r\n", "\n")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeError:
        raise InputError(f"{path} is not text; {_ADVICE}") from None
    if not text.strip():
        raise InputError(f"{path} is empty; {_ADVICE}")
    answers = _objects(text, path) if text.lstrip().startswith("{") else _positions(text, path)
    if len(answers) > len(sets):
        raise InputError(f"{path} has {len(answers)} answers, but there are {len(sets)} point sets")
    for answer, found in zip(answers, sets, strict=False):
        _check(answer, found, is_discard, path)
    return [answer["indices"] for answer in answers] + [None] * (len(sets) - len(answers))


def _objects(text: str, path: str) -> list[Any]:
    answers, decoder, place = [], json.JSONDecoder(), 0
    while following := re.compile(r"\S").search(text, place):
        try:
            answer, place = decoder.raw_decode(text, following.start())
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path} is not whole JSON ({error}); {_ADVICE}") from None
        answers.append(answer)
    return answers


def _positions(text: str, path: str) -> list[Any]:
    for number, line in enumerate(text.split("\n"), 1):
        if not re.fullmatch(r"\s*[0-9]{0,18}\s*", line):
            raise InputError(f"line {number} of {path} is not the position of a row; {_ADVICE}")
    return [
        {"indices": list(map(int, part.split()))} for part in re.split(r"\n\s*\n", text.strip())
    ]


def _check(answer: Any, found: PointSet, is_discard: bool, path: str) -> None:
    """Refuse an answer to another question, or one about other points."""
    rows = answer.get("indices") if isinstance(answer, dict) else None
    if not isinstance(rows, list) or not all(type(row) is int for row in rows):
        raise InputError(f'{path} has no list of "indices"; {_ADVICE}')
    if ("hypervolume" if is_discard else "loss") in answer:
        given, wanted = ("selected", "drop") if is_discard else ("dropped", "select")
        raise InputError(f"{path} lists {given} rows, but this run needs rows to {wanted}")
    points = answer.get("points")
    for row, point in zip(rows, points if isinstance(points, list) else (), strict=False):
        own = found.points[row].tolist() if 0 <= row < len(found.points) else None
        # JSON holds infinity as text.
        if own and point != own and all(abs(value) < float("inf") for value in own):
            raise InputError(
                f"row {row} is {point} in {path} but {own} here; to start from the positions "
                "alone, give a file in the format indices"
            )
