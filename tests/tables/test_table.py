"""A table gives the values that were saved, or an error that names the cause. It is never misread."""

import csv
import datetime
import gzip
import io
import re
import zipfile

import openpyxl
import pytest
from hypothesis import assume, given, settings, strategies as st

from cvartheory.tables import table
from cvartheory.tables.cells import Reading

CLEAN = "maïs,blé\n1234.5,2.25\n980.25,-3\n15,\n"
ARMS = {"maïs": [1234.5, 980.25, 15], "blé": [2.25, -3]}
SEEDED = settings(derandomize=True, max_examples=300, deadline=None, database=None)


def workbook(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"s{number}")
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32", "cp1252")},
    "big-endian": f"\ufeff{CLEAN}".encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": "maïs;blé\n1.234,5;2,25\n980,25;−3\n15;\n",
    "thousands": 'maïs,blé\n"1,234.5",2.25\n980.25,-3\n15\n',
    "declared delimiter": "sep=|\n" + CLEAN.replace(",", "|"),
    "title": "Trial of 2024,\nby plot,\n\n" + CLEAN,
    "empty rows": "\n" + CLEAN.replace("\n", "\n,\n\n"),
    "spaces": " maïs , blé\u00a0\n 1234.5 , 2.25\n980.25 ,-3 \n15 , \n",
    "index": ",maïs,blé\n0,1234.5,2.25\n1,980.25,-3\n2,15,\n",
    "dates": "when,maïs,blé\n31.01.2024,1234.5,2.25\n01.02.2024,980.25,-3\n02.02.2024,15,\n",
    "long": "value,arm\n1234.5,maïs\n2.25,blé\n980.25,maïs\n-3,blé\n15,maïs\n",
    "remarks": "maïs,blé,Remarks\n1234.5,2.25,ok\n980.25,-3,ok\n15,,\n",
    "title with a number": "Yields, 2024\n\n" + CLEAN,
    "settings": "Site,12\nYear,2024\n\n" + CLEAN,
    "footer": CLEAN + "\nCopyright 2024 the farm\n",
    "accounts": CLEAN.replace("-3", "(3)"),
    "trailing minus": CLEAN.replace("-3", "3.0-"),
    "money": 'maïs,blé\n"$1,234.5",2.25 €\n$980.25,(3 €)\n$15,\n',
    "a note of two lines": 'maïs,blé,notes\n1234.5,2.25,"late,\n2 bags"\n'
    '980.25,-3,"5"" of rain"\n15,,"open\n',
    "levels": "Crop,maïs,blé\nFarm,A,A\nDate,,\n"
    "2024-01-01,1234.5,2.25\n2024-01-02,980.25,-3\n2024-01-03,15,\n",
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_as_people_save_it_reads_as_the_clean_one(read, name):
    assert read(SAME[name]) == ARMS


@pytest.mark.parametrize("name", ["päää", "Fund\u00a0–\u00a0A", "ÅÄÖ", "€€€", "œ“”", "ñáéíóú"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_windows_text_is_never_taken_for_another_encoding(read, name, ending):
    content = f"{name},b{ending}£1.5,£2{ending}".encode("cp1252")
    assert read(content) == {name.replace("\u00a0", " "): [1.5], "b": [2]}


def test_no_installed_detector_has_a_say(read, monkeypatch):
    monkeypatch.setattr("bs4.dammit._chardet_dammit", lambda _: pytest.fail("a detector was asked"))
    for content, flags in ((b"\x81\xe4,b\n1,2\n", {}), (b"\xe4,b\n1,2\n", {"encoding": "utf-8"})):
        with pytest.raises(ValueError, match="is no text in utf-8"):
            read(content, **flags)


def test_a_workbook_with_a_title_dates_and_text_numbers(read):
    days = [datetime.date(2024, 1, day) for day in (1, 2, 3)]
    rows = [
        ["Trial"],
        [],
        ["on", "maïs", "blé"],
        [days[0], 1234.5, "2.25"],
        [days[1], 980.25, -3],
        [days[2], 15],
    ]
    assert read(workbook([["Read me"]], rows)) == ARMS


@pytest.mark.parametrize(
    ("content", "flag", "flags", "arms"),
    [
        ("a\n1,5\n2,5\n", "--decimal", {"decimal": ","}, {"a": [1.5, 2.5]}),
        ('a,b\n"1,234",2\n', "--decimal", {"decimal": "."}, {"a": [1234], "b": [2]}),
        ("57,72\n1.5,2\n", "--header", {"header": 1}, {"57": [1.5], "72": [2]}),
        ("dry,wet\na,b\n1,2\n", "--header", {"header": 2}, {"a": [1], "b": [2]}),
        ("a,b\n1,NA\n2,3\n", "--missing", {"missing": ["NA"]}, {"a": [1, 2], "b": [3]}),
        ("k,x,y\nu,1,2\nu,3,4\n", "--arm-column", {"arm_column": "k", "value_column": "y"}, {"u": [2, 4]}),
        ("treatment,y\n1,5\n1,6\n", "--arm-column", {"arm_column": "treatment"}, {"1": [5, 6]}),
        (workbook([["a"], [1]], [["b"], [2]]), "--sheet", {"sheet": "s1"}, {"b": [2]}),
        ("Title\nTicker,1,2\nDate,,\n1,1.5,2\n", "--header 2", {"header": 2}, {"1": [1.5], "2": [2]}),
        ("T,,\nTicker,1,2\nDate,,\n2024-01-02,1.5,2\n", "--header 1", {"header": 1}, {"1": [1.5], "2": [2]}),
        (",2023,2024\nDate,A,B\n2024-01-02,1.5,2\n", "--header 2", {"header": 2}, {"A": [1.5], "B": [2]}),
        (",Close,\n,A,B\nDate,,\n1,1.5,2\n", "--header 2", {"header": 2}, {"A": [1.5], "B": [2]}),
        ("a;b\n1.234;2\n", "--decimal", {"decimal": ","}, {"a": [1234], "b": [2]}),
        ("time,cost\n45,1\n12,2\n33,4\n", "--columns", {"columns": ["time"]}, {"time": [45, 12, 33]}),
        (CLEAN.encode("utf-16-be"), "--encoding", {"encoding": "utf-16-be"}, ARMS),
        ("、あ,b\n1,2\n".encode("cp932"), "--encoding", {"encoding": "cp932"}, {"、あ": [1], "b": [2]}),
    ],
    ids=range(16),
)
def test_an_ambiguity_names_the_flag_that_settles_it(read, content, flag, flags, arms):
    with pytest.raises(ValueError, match=flag):
        read(content)
    assert read(content, **flags) == arms


@pytest.mark.parametrize(
    "cell", ["x", "5 kg", "nan", "inf", "1e999", "1e-400", "1_0", "1..2", "#DIV/0!", "٣", "12%"]
)
def test_a_bad_cell_is_named_by_row_and_column(read, cell):
    with pytest.raises(ValueError, match=rf"row 4, column 'b': '{re.escape(cell)}'"):
        read(f"a,b\n1.5,2\n\n3,{cell}\n4,5\n")


@pytest.mark.parametrize("cell", ["#N/A", "=1+1", True])
def test_a_workbook_cell_with_no_number_is_not_dropped(read, cell):
    with pytest.raises(ValueError, match="row 3, column 'a'"):
        read(workbook([["a"], [1.5], [cell], [2]]))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no numbers"),
        ("a,a\n1,2\n", "two columns"),
        ("a,b\n1,2\n3,4,5\n", "row 3 has more cells"),
        ("plot,a\nx,1\ny,2\nTotal,3\n", "no sample"),
        ("arm,value\na,1\na,2\n,3\n", "has no arm"),
        ("a,b\n1,CHF 1.50\n2,CHF 2.25\n", "row 2, column 'b'"),
        (b"PK\x03\x04broken", "xlsx"),
        (b"\x1f\x8b\x08broken", "compression"),
    ],
)
def test_a_broken_table_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_arms_may_be_named_by_numbers(read):
    assert read("arm,value\n0.5,1\n0.5,2\n1.5,3\n") == {"0.5": [1, 2], "1.5": [3]}
    assert read("treatment,control\n4,1\n4,2\n5,3\n") == {"treatment": [4, 4, 5], "control": [1, 2, 3]}


def test_what_is_left_out_is_noted(read):
    reading = Reading()
    assert read("Title\n\n,a,b\n0,1,\n1,2,3\n", reading) == {"a": [1, 2], "b": [3]}
    for words in ("above it left out", "row index", "1 cells with no value"):
        assert any(words in note for note in reading.notes)


def test_a_compressed_file_is_held_to_the_size_limit(read, monkeypatch):
    monkeypatch.setattr(table, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match=r"limit.*Python"):
        read(gzip.compress(b"a\n" + b"1\n" * 1000))


@SEEDED
@given(
    arms=st.dictionaries(
        st.sampled_from(
            ["a", "blé", "yield, kg", "x;y", 'the "best"', "=cmd", "<b>", "$5", "../up", "day 57"]
        ),
        st.lists(st.floats(-1e12, 1e12) | st.integers(-5000, 5000).map(float), min_size=2, max_size=6),
        min_size=1,
        max_size=4,
    ),
    marks=st.sampled_from([",.", "\t.", ";,", ";.", "\t,"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\n\n"]),
    long=st.booleans(),
    title=st.booleans(),
)
def test_any_saved_table_reads_back_or_asks_for_a_flag(read, arms, marks, encoding, ending, long, title):
    assume([*arms] != ["yield, kg"])  # alone in a file, it is a header of two columns
    cells = {name: [repr(value).replace(".", marks[1]) for value in values] for name, values in arms.items()}
    if long:
        rows = [["arm", "value"], *([name, cell] for name in cells for cell in cells[name])]
    else:
        rows = [[*cells], *([(its + [""] * 6)[i] for its in cells.values()] for i in range(6))]
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=marks[0], lineterminator=ending).writerows([["Trial"], []] * title + rows)
    content, header = buffer.getvalue().encode(encoding), 1 + 2 * title * ending.count("\n")
    assert read(content, delimiter=marks[0], decimal=marks[1], header=header) == arms
    try:
        found = read(content)
    except ValueError as error:
        assert " --" in str(error)
    else:
        assert found == arms


@SEEDED
@given(
    st.binary(max_size=60) | st.text('01.,;e-\t\n\r"ab #', max_size=60), st.sampled_from([b"", b"a,b\n1,2\n"])
)
def test_any_bytes_give_finite_values_or_a_clear_error(read, content, start):
    try:
        arms = read(start + (content if isinstance(content, bytes) else content.encode()))
    except ValueError as error:
        assert "table.csv: " in str(error)
    else:
        assert arms and all(values and all(abs(v) < float("inf") for v in values) for values in arms.values())


@pytest.mark.parametrize("later", ["dry", '"dry', '"dry"', '5"'])
def test_an_open_quote_loses_no_row(read, later):
    with pytest.raises(ValueError, match="row 3: a quote"):
        read(f'a,notes\n1.5,ok\n2,"late sowing\n3,wet\n4,{later}\n5,fine\n')


def test_percent_is_kept_as_the_unit(read):
    reading = Reading()
    assert read("ret\n-1.5%\n0.5%\n(2%)\n1 %\n", reading) == {"ret": [-1.5, 0.5, -2, 1]}
    assert reading.units == {"ret": "%"} and "percent" in reading.notes[0]


FACTORS = (
    "This file was made in 202401.\n\n,Mkt-RF,SMB\n192607, 2.96, -2.5\n192608, 2.64, -1.1\n\n"
    " Annual Factors: January-December \n,Mkt-RF,SMB\n 1927, 29.4, -2.0\n 1928, 35.3, 4.5\n\nCopyright 2024\n"
)


def test_two_tables_are_never_pooled(read):
    for flags in ({}, {"missing": ["Mkt-RF", "SMB"]}):
        with pytest.raises(ValueError, match=r"two tables.*--header 3 or --header 8"):
            read(FACTORS, **flags)
    assert read(FACTORS, header=3) == {"Mkt-RF": [2.96, 2.64], "SMB": [-2.5, -1.1]}
    assert read(FACTORS, header=8) == {"Mkt-RF": [29.4, 35.3], "SMB": [-2.0, 4.5]}
    for glued in ("a,b\n1,2\na,b\n3,4\n", "a,b\nx,2\ny,3\n\nc,d\nz,4\n", "a\n1\n2\n\nb\n3\n"):
        with pytest.raises(ValueError, match="two tables"):
            read(glued)


def test_levels_that_differ_are_joined(read):
    assert read("plot,a\nx,1\ny,2\nz,\nw,3\n") == {"a": [1, 2, 3]}
    content = "Price,Close,Close,High\nTicker,X,Y,X\nDate,,,\n2024-01-01,1.5,2,3\n"
    assert read(content) == {"Close X": [1.5], "Close Y": [2], "High X": [3]}


@pytest.mark.parametrize("cell", ["5 kg", "12%", "inf", "Annual", "<0.1", "b"])
def test_missing_is_never_advised_for_data_or_a_header(read, cell):
    with pytest.raises(ValueError, match="row 3") as error:
        read(f"a,b\n1.5,2\n3,{cell}\n4,5\n")
    assert "--missing" not in str(error.value)


def far_cell(value, dimension):
    book, buffer, out = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["a", "b"], [1.5, 2]):
        book.active.append(row)
    book.active["AD1048576"], book.active["AD1048576"].number_format = value, "0.00"
    book.save(buffer)
    with zipfile.ZipFile(buffer) as source, zipfile.ZipFile(out, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, re.sub(rb"<dimension[^>]*>", dimension, source.read(name)))
    return out.getvalue()


@pytest.mark.parametrize("dimension", [rb"\g<0>", b"", b'<dimension ref="A1:B2"/>'])
def test_a_sheet_is_as_large_as_its_content(read, dimension):
    assert read(far_cell(None, dimension)) == {"a": [1.5], "b": [2]}
    with pytest.raises(ValueError, match=r"row 1,048,576 and column 30.*stray"):
        read(far_cell(1, dimension))


@pytest.mark.parametrize(("name", "count"), [("yyyymm", 2), ("YearMonth", 2), ("period", 2), ("Monat", 4)])
def test_periods_written_as_numbers_are_no_arm(read, name, count):
    reading, months = Reading(), range(200001, 200001 + count)
    assert [*read(f"r,{name}\n" + "".join(f"0.5,{month}\n" for month in months), reading)] == ["r"]
    assert "dates" in reading.notes[0]
    assert [*read("r,price\n0.5,200001\n1.5,200003\n")] == ["r", "price"]
