"""The cells that the reader of workbooks would drop, misread or crash on."""

import io
import re
import zipfile

import pytest
import xlsxwriter


def written(fill):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["a", "b"])
        sheet.write_column(1, 0, [1.5, 2.5, 4])
        fill(book, sheet)
    return buffer.getvalue()


def rewritten(content, change, part="sheet1.xml"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if name.endswith(part) else old.read(name))
    return buffer.getvalue()


def formulas(*values, mode="auto"):
    def fill(book, sheet):
        book.set_calc_mode(mode)
        for i, value in enumerate(values, 1):
            sheet.write_formula(i, 1, "=A2", None, value)

    return written(fill)


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_formulas_that_were_never_computed_are_not_zeros(read, mode):
    for values, row in (((0, 0, 0), 2), ((3, 0, 8), 3)):
        with pytest.raises(ValueError, match=rf"row {row}, column 'b'.*never computed"):
            read(formulas(*values, mode=mode))
    assert read(formulas(3, 1, 8, mode=mode))["b"] == [3, 1, 8]
    computed = rewritten(formulas(3, 0, 8), lambda xml: xml.replace('fullCalcOnLoad="1"', ""), "workbook.xml")
    assert read(computed)["b"] == [3, 0, 8]


def test_an_array_or_a_name_that_was_never_computed_is_refused(read):
    with pytest.raises(ValueError, match=r"row 3, column 'b'.*never computed"):
        read(written(lambda _, sheet: sheet.write_array_formula("B2:B4", "{=2*A2:A4}", None, 3)))
    with pytest.raises(ValueError, match=r"name of an arm.*never computed"):
        read(written(lambda _, sheet: sheet.write_column("B1", ["=A1", 1, 2])), header=1)


def two_sheets(first, second, hide=None):
    def fill(book, sheet):
        for i, cell in enumerate(first, 1):
            sheet.write(i, 0, cell)
        other = book.add_worksheet("other")
        other.write_column("A1", second)
        if hide:
            getattr(other, hide)()

    return written(fill)


@pytest.mark.parametrize("hide", ["hide", "very_hidden"])
def test_a_hidden_sheet_is_read_only_by_name(read, hide):
    content = two_sheets(["1.5", "2", "3"], ["old", 7, 8], hide)
    assert read(content) == {"a": [1.5, 2, 3]} and read(content, sheet="other") == {"old": [7, 8]}
    with pytest.raises(ValueError, match=r"'other' \(hidden\).*--sheet"):
        read(two_sheets(["x", "y", "z"], ["old", 7, 8], hide))


def test_numbers_that_are_stored_as_text_count_as_numbers(read):
    with pytest.raises(ValueError, match="--sheet"):
        read(two_sheets(["1.5", "2", "3"], ["version", 7]))
    assert read(two_sheets([1.234, "2,5", 3], ["Read me"])) == {"a": [1.234, 2.5, 3]}
    assert read(two_sheets([1.234, "2,125", 3], []), decimal=",") == {"a": [1.234, 2.125, 3]}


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
