"""The files of `hssp hv`, read under one reference point, and what is to be said about it."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import hssp
from hssp.cli.inputs import Inputs, Loaded
from hssp.cli.messages import say
from hssp.errors import HsspWarning, InputError

if TYPE_CHECKING:
    from hssp.io.document import Document

_SAMPLE_ROWS = 1000
_MAX_NAMED_SETS = 5


class Together(NamedTuple):
    """The files and the known front, ready to measure. `pooled` has all their rows as given."""

    files: list[Loaded]
    front: Loaded | None
    pooled: Loaded


def load_together(files: Sequence[str], front: str | None, inputs: Inputs) -> Together:
    """Read the files and then the front, if there is one. All their rows set a default reference.

    The first file gives the order and the senses of the objectives.
    """
    _check_names(files, front)
    documents = [inputs.document(file) for file in files]
    if front is not None:
        documents.append(_front(front, inputs, len(documents[0].objectives)).merged())
    first = inputs.loaded(documents[0], as_given=True)
    sources = [(inputs, documents[0]), *(_like(first, other, inputs) for other in documents[1:])]
    pooled = first if len(documents) == 1 else _pooled([one for _, one in sources], inputs)
    loaded = [replace(own, ref=_ref_text(pooled)).loaded(document) for own, document in sources]
    return Together(loaded[: len(files)], None if front is None else loaded[-1], pooled)


def comment_on_reference(together: Together, inputs: Inputs) -> None:
    """Name the reference point where it is not plain, and warn where it does not suit the rows."""
    ref, count = _ref_text(together.pooled), len(together.files) + (together.front is not None)
    if inputs.ref in (None, "front"):
        source = "this file" if count == 1 else f"all {count} files"
        say(
            f'the reference point is "{ref}", from the rows of {source}; volumes compare only '
            "under one reference point, so give it with -r or measure all files in one command"
        )
    elif count > 1:
        say(f'the reference point of all {count} files is "{ref}"')
    if inputs.ref is None and inputs.log_columns is None:
        _doubt_default_reference(together.pooled)
    for loaded in together.files:
        _warn_of_sets_outside(loaded)


def set_name(loaded: Loaded, position: int) -> str:
    """Name a point set by its file and, where the file has several, by its group or position."""
    document = loaded.document
    if document.groups:
        return f"{document.table.name}, group {document.groups[position]}"
    return f"{document.table.name}, set {position}" if len(loaded.sets) > 1 else document.table.name


def _check_names(files: Sequence[str], front: str | None) -> None:
    if [*files, front].count("-") > 1:
        raise InputError("standard input (-) can be read only once")
    for file in files:
        if re.fullmatch(r"[\d.][\d.eE+-]*", file) and not os.path.exists(file):
            raise InputError(
                f'there is no file {file}; put a list of numbers in quotes, as in -r "1 1 1"'
            )


def _front(file: str, inputs: Inputs, d: int) -> Document:
    """Read a known front, which often has only the objectives and none of the runs' columns."""
    try:
        return inputs.document(file)
    except InputError:
        ungrouped = replace(inputs, group_by=None)
        for plainer in ungrouped, replace(ungrouped, columns=None):
            with suppress(InputError):
                if len((document := plainer.document(file)).objectives) == d:
                    return document
        raise


def _like(first: Loaded, document: Document, inputs: Inputs) -> tuple[Inputs, Document]:
    """Return a further file with the first one's order of objectives, and how to measure it."""
    model, name = first.document, document.table.name
    if len(document.objectives) != len(model.objectives):
        raise InputError(
            f"{name} has {len(document.objectives)} objectives but {model.table.name} has "
            f"{len(model.objectives)}; --columns picks them"
        )
    columns, model_columns = document.columns, model.columns
    if columns and model_columns and columns != model_columns:
        if sorted(columns) == sorted(set(model_columns)):
            order = [columns.index(column) for column in model_columns]
            objectives = [document.objectives[j] for j in order]
            document = replace(document, objectives=objectives, points=document.points[:, order])
        else:
            warnings.warn(
                f"{name} has the objectives {', '.join(columns)} but {model.table.name} has "
                f"{', '.join(model_columns)}; they are matched by position",
                HsspWarning,
                stacklevel=1,
            )

    def positions(marks: Sequence[object]) -> str | None:
        marked = (j for j, mark in zip(document.objectives, marks, strict=True) if mark)
        return ",".join(map(str, marked)) or None

    own = replace(
        inputs,
        maximize=False,
        maximize_columns=positions(first.maximize),
        log_columns=positions(first.utility),
    )
    if own.loaded(document, as_given=True).maximize != first.maximize:
        raise InputError(
            f"{name} declares maximised objectives but {model.table.name} does not; give the "
            "senses with --maximize or --maximize-columns"
        )
    return own, document


def _pooled(documents: list[Document], inputs: Inputs) -> Loaded:
    import numpy as np

    points = np.vstack([document.points for document in documents])
    return inputs.loaded(replace(documents[0], points=points).merged(), as_given=True)


def _ref_text(loaded: Loaded) -> str:
    return " ".join(map(repr, loaded.ref.tolist()))


def _doubt_default_reference(loaded: Loaded) -> None:
    """Warn of a penalty that has set the reference point, and with it nearly all the volume."""
    import numpy as np

    from hssp.arguments.arrays import check
    from hssp.arguments.reference import doubt_far_reference

    points, ref, _ = check(loaded.document.points, loaded.ref, loaded.maximize, skip_missing=True)
    # A sample shows as well how far apart the good rows are.
    sample = np.flatnonzero((points < ref).all(axis=1))[:: len(points) // _SAMPLE_ROWS + 1]
    doubt_far_reference(points, ref, sample[hssp.hv.nondominated(points[sample])])


def _warn_of_sets_outside(loaded: Loaded) -> None:
    outside = [
        set_name(loaded, position)
        for position, found in enumerate(loaded.sets)
        if not (((found.points > loaded.ref) == loaded.maximize) & (found.points != loaded.ref))
        .all(axis=1)
        .any()
    ]
    if not outside:
        return
    names = "; ".join(outside[:_MAX_NAMED_SETS])
    if len(outside) > _MAX_NAMED_SETS:
        names += f"; and {len(outside) - _MAX_NAMED_SETS} more"
    is_everywhere = len(outside) == len(loaded.sets)
    cure = "check the sense (--maximize) and the sign of -r" if is_everywhere else "the volume is 0"
    warnings.warn(
        f"{names}: no row is strictly better than the reference point in every objective; {cure}",
        HsspWarning,
        stacklevel=1,
    )
