"""What several tests of the readers write."""

import io
import re
import zipfile

import openpyxl
import xlsxwriter


def saved(save, *arrays, **options):
    stream = io.BytesIO()
    save(stream, *arrays, **options)
    return stream.getvalue()


def workbook(*, merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    return saved(book.save)


def lists(sets):
    return [found.points.tolist() for found in sets]


def written_workbook(rows, finish=lambda sheet: None):
    """Return a workbook as XlsxWriter saves it, after `finish` has worked on its sheet."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
        finish(sheet)
    return stream.getvalue()


def edited(content, pattern, replacement):
    """Return a zip archive with a pattern replaced in its sheets."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        for member in source.namelist():
            xml = source.read(member)
            target.writestr(
                member, re.sub(pattern, replacement, xml) if "/sheet" in member else xml
            )
    return stream.getvalue()
