"""Find out whether the numbers of a file have decimal points or decimal commas."""

from hssp.errors import InputError
from hssp.io.table.column_names import brief
from hssp.io.table.numerals import decimal_marks, is_whole, number_and_unit
from hssp.io.table.table import Table


def decimal_mark(table: Table, objectives: list[int]) -> str:
    """Return the mark of the first number that can be read in only one way."""
    separator = table.separator
    usual = "," if separator == ";" else None if _may_group_with_points(table, objectives) else "."
    is_one_column = table.width == 1 and separator is not None
    doubtful: dict[str, tuple[int, int]] = {}
    for row, column, cell in table.numerals(objectives, "," if usual == "." else ".,"):
        cell = number_and_unit(cell)[0] if "." in cell or "," in cell else ""
        marks = decimal_marks(cell) if "." in cell or "," in cell else ""
        if len(marks) == 1 and not (is_one_column and "," in cell):
            return marks
        if marks:
            doubtful.setdefault("." if "." in cell else ",", (row, column))
    if usual == "," and not is_one_column and set(doubtful) == {","}:
        return ","
    if not doubtful or (usual == "." and set(doubtful) == {"."}):
        return "."
    row, column = min(doubtful.items(), key=lambda item: item[0] == usual)[1]
    other = "two cells" if is_one_column else "a thousands separator"
    raise InputError(
        f"{table.place(row, column)}: {brief(table.cells(row)[column])} may have a decimal mark or "
        f"{other}; say --decimal point or --decimal comma"
    )


def _may_group_with_points(table: Table, objectives: list[int]) -> bool:
    """Tell whether a spreadsheet's tabs may hold 1.200 beside 950."""
    if table.separator != "\t":
        return False
    sample = table.sample()
    return any(
        any(is_whole(cell) and len(cell) == 3 for cell in sample[j]) and "." in "".join(sample[j])
        for j in objectives
    )
