"""The cells that the reader of workbooks would drop, misread or crash on."""

import io
import re
import zipfile

import pytest
import xlsxwriter

from cvartheory.tables.cells import Reading


def written(fill):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["a", "b"])
        sheet.write_column(1, 0, [1.5, 2.5, 4])
        fill(book, sheet)
    return buffer.getvalue()


def rewritten(content, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if "sheet1.xml" in name else old.read(name))
    return buffer.getvalue()


def test_formulas_that_were_never_computed_are_not_zeros(read):
    def formulas(*values):
        return written(
            lambda _, sheet: [sheet.write_formula(i, 1, "=A2", None, v) for i, v in enumerate(values, 1)]
        )

    with pytest.raises(ValueError, match=r"row 2, column 'b'.*never computed"):
        read(formulas(0, 0, 0))
    reading = Reading()
    assert read(formulas(3, 0, 8), reading)["b"] == [3, 0, 8] and "store 0" in reading.notes[0]


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r"<(/?)(?=\w+[ />])", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: xml.replace('"', "'"),
    ],
    ids=["prefix", "no references", "single quotes"],
)
def test_an_error_cell_is_found_however_the_sheet_is_written(read, change):
    content = written(
        lambda _, sheet: [sheet.write(1, 1, 2), sheet.write_formula(2, 1, "=1/0", None, "#DIV/0!")]
    )
    with pytest.raises(ValueError, match="row 3, column 'b': '#DIV/0!'"):
        read(rewritten(content, change))
    assert read(content, missing=["#ERROR"])["b"] == read(content, missing=["#DIV/0!"])["b"] == [2]


@pytest.mark.parametrize(("style", "value"), [("[h]:mm", -1e20), ("yyyy-mm-dd", -1e20), ("[h]:mm", 1e12)])
def test_a_time_out_of_range_is_refused(read, capfd, style, value):
    with pytest.raises(ValueError, match="format it as a number"):
        read(written(lambda book, sheet: sheet.write(1, 1, value, book.add_format({"num_format": style}))))
    assert not capfd.readouterr().err
    plain = written(lambda book, sheet: sheet.write(1, 1, value, book.add_format({"num_format": '0 "days"'})))
    assert read(plain)["b"] == [value]
