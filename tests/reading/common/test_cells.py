"""Spreadsheet errors, formulas with no saved result, and merged cells."""

import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
import writers

from nx_interdep import read_layers, read_multiplex, supply

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ERRORS = [
    "#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
    "#ERROR!", "#GETTING_DATA", "Err:502", "Fehler:522", "#BEZUG!", "#NV", "#¡REF!", "#¿NOMBRE?",
    "#N/D", "#ССЫЛКА!", "#DEĞER!",
]  # fmt: skip
FORMULA = "=1*1"
LINKS = "from,to,layer,status,note\na,b,grid,1,x\nb,c,grid,1,x\na,c,radio,1,x"
MATRIX = ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0"
TOWN = {
    "nodes": "network,node,source,value,status,x,y,note\npower,1,1,0,1,0,0,x\npower,2,0,5,1,1,0,x",
    "links": "network,from,to,directed,status,note\npower,1,2,0,1,x\npower,1,2,0,1,x",
    "needs": "network,node,supplier_network,supplier,group,note\npower,2,power,1,g,x",
}


def grid(text, **cells):
    """Return the rows of `text`, with cells such as B2 replaced."""
    rows = [line.split(",") for line in text.split("\n")]
    for name, value in cells.items():
        rows[int(name[1:]) - 1][ord(name[0]) - ord("A")] = value
    return rows


def workbook(path, merged="", **sheets):
    """`merged` lists ranges of the first sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in grid(rows) if isinstance(rows, str) else rows:
            sheet.append([cell or None for cell in row])
    for cells in merged.split():
        book.worksheets[0].merge_cells(cells)
    book.save(path := path.with_suffix(".xlsx"))
    return path


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(re.search(old, part) for part in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, re.sub(old, new, part))
    return path


def as_sheet(rows, path):
    return workbook(path, table=rows)


def as_csv(rows, path):
    return writers.save_text(path, map(",".join, rows))


def as_frame(rows, path):
    return pd.DataFrame(rows[1:], columns=rows[0])


def as_blank_separated(rows, path):
    return writers.save_text(path, map(" ".join, rows))


FAULTS = [
    *((write, error) for write in (as_sheet, as_csv, as_frame) for error in ("#REF!", "#N/A")),
    (as_sheet, FORMULA),
]


def refusal(cell, text):
    held = "a formula with no saved result; open" if text == FORMULA else f"the error {text};"
    return pytest.raises(ValueError, match=re.escape(f"line {cell[1:]}: cell {cell} holds {held}"))


def links(graphs):
    return [["".join(map(str, link)) for link in graph.edges] for graph in graphs]


def layers(source):
    return links(read_multiplex(source).values())


def town(write, folder, name="", **cells):
    tables = {key: grid(text, **cells if key == name else {}) for key, text in TOWN.items()}
    return supply.read_tables({key: write(rows, folder / key) for key, rows in tables.items()})


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize("write", [as_csv, as_blank_separated])
def test_every_error_is_known_and_is_no_comment(write, error, tmp_path):
    for text, cell in (LINKS, "A2"), (LINKS, "D3"), ("1,2\n2,3\n3,4", "A1"), ("1,2\n2,3", "B2"):
        with refusal(cell, error):
            (read_multiplex if text == LINKS else read_layers)(
                write(grid(text, **{cell: error}), tmp_path / "net")
            )


@pytest.mark.parametrize(("write", "text"), FAULTS)
def test_bad_cells_among_links(write, text, tmp_path):
    for cell in "A2", "B3", "C4", "D3":
        with refusal(cell, text):
            layers(write(grid(LINKS, **{cell: text}), tmp_path / "net"))
    assert layers(write(grid(LINKS, E2=text), tmp_path / "net")) == [["ab", "bc"], ["ac"]]
    with pytest.warns(UserWarning, match="1 row is out of service"):
        assert layers(write(grid(LINKS, B2=text, D2="0"), tmp_path / "net")) == [["bc"], ["ac"]]


@pytest.mark.parametrize(("write", "text"), [fault for fault in FAULTS if fault[0] is not as_frame])
def test_bad_cells_in_matrices_and_headers(write, text, tmp_path):
    for cell in "C2", "D3", "A3", "B1":
        with refusal(cell, text):
            read_layers(write(grid(MATRIX, **{cell: text}), tmp_path / "net"))
    unused = write(grid(MATRIX, A1=text, C3=text), tmp_path / "net")
    assert links(read_layers(unused)) == [["ab", "bc"]]
    with refusal("C1", text):
        layers(write(grid(LINKS, C1=text), tmp_path / "net"))
    with pytest.warns(UserWarning, match="cell D1 holds .* its column is not recognised"):
        assert len(layers(write(grid(LINKS, D1=text), tmp_path / "net"))) == 2


@pytest.mark.parametrize(("write", "text"), FAULTS)
def test_bad_cells_in_a_system(write, text, tmp_path):
    for name, columns in ("nodes", "ABCDE"), ("links", "ABCDE"), ("needs", "ABCDE"):
        for cell in (f"{column}2" for column in columns):
            with refusal(cell, text):
                town(write, tmp_path, name, **{cell: text})
    assert sum(town(write, tmp_path, "nodes", H2=text).value.values()) == 5
    with refusal("B1", text):
        town(write, tmp_path, "links", B1=text)
    with pytest.warns(UserWarning, match="cell D1 holds .* its column is not recognised"):
        town(write, tmp_path, "nodes", D1=text)


def test_bad_coordinates(tmp_path):
    with pytest.warns(UserWarning, match="cell F2 holds the error #N/A, so .* no position"):
        assert "pos" not in town(as_csv, tmp_path, "nodes", F2="#N/A").networks["power"].nodes[1]
    with refusal("F2", FORMULA):
        town(as_sheet, tmp_path, "nodes", F2=FORMULA)


def test_a_row_of_totals(tmp_path):
    path = workbook(tmp_path / "town", nodes="node,source\n1,1\n2,0\nTotal,1", links="u,v\n1,2")
    with pytest.warns(UserWarning, match="line 4: the last row, 'Total', was read as a node"):
        supply.read_tables(path)


def test_an_error_in_the_corner_of_a_matrix_with_no_labels(tmp_path):
    rows = [[str(int(abs(u - v) == 1)) for v in range(7)] + [""] for u in range(7)]
    rows[0][0] = "#DIV/0!"
    assert read_layers(as_csv(rows, tmp_path / "net"))[0].size() == 6


def test_errors_in_a_multinet_file():
    with refusal("A3", "#REF!"):
        layers(io.StringIO("#TYPE multiplex\n#EDGES\n#REF!,b,grid\n"))


@pytest.mark.parametrize(
    "text",
    [
        "#NOTE! Not yet checked\n1 2 #TODO later\n2 3\n",
        "#N/A means unknown\n#WARNING!,\n1,2,#N/A\n2,3,#DIV/0!\n",
    ],
)
def test_comments_and_weights_stay_what_they_are(text):
    assert links(read_layers(io.StringIO(text))) == [["12", "23"]]


def test_names_that_are_no_errors():
    assert len(read_layers(io.StringIO('"#1","#NYC"\n"#NYC","#Why?"\n"#Why?",Err:1\n'))[0]) == 4


def test_rows_and_sheets_of_unsaved_formulas(tmp_path, run):
    path, row = tmp_path / "net", f"{FORMULA},{FORMULA}"
    for text, cell in [
        (f"from,to\na,b\n{row}", "A3"),
        (f"from,to\n{row}", "A2"),
        (row, "A1"),
        (f"z,{FORMULA}\na,b\nb,c", "B1"),
    ]:
        with refusal(cell, FORMULA):
            read_layers(workbook(path, table=text))
    assert "cell C1" in run("cascade", workbook(path, table=f"1,2,{FORMULA}\n1,3,{FORMULA}"))[2]
    with refusal("A1", FORMULA):
        supply.read_tables(workbook(path, **TOWN | {"needs": row}))
    with pytest.warns(UserWarning, match="'radio': not read.* cell A1 holds a formula"):
        assert len(layers(workbook(path, grid=LINKS, radio=row))) == 2
    beside = f"{FORMULA}\nfrom,to\na,b,{FORMULA}\n,,{FORMULA}"
    assert links(read_layers(workbook(path, table=beside))) == [["ab"]]


@pytest.mark.parametrize(
    ("saved", "calculated", "sources"),
    [
        (b"><f>1</f><v>1</v>", False, 2),
        (b' t="str"><f>""</f><v></v>', False, 1),
        (b"><f>0</f><v>0</v>", True, 1),
        (b"><f>1</f><v>0</v>", False, None),  # as XlsxWriter leaves every formula
        (b'><f>0</f><v>0</v></c><c r="D3"><f>5</f><v>5</v>', False, 1),
        (b'><f t="shared" si="0"/>', True, None),
    ],
)
def test_saved_results(saved, calculated, sources, tmp_path):
    path = workbook(tmp_path / "town", **TOWN | {"nodes": grid(TOWN["nodes"], C3=FORMULA)})
    rewritten(path, rb"><f>.*?(?=</c>)", saved)
    if calculated:
        rewritten(path, rb' fullCalcOnLoad="1"', b"")
    if sources:
        assert len(supply.read_tables(path).sources) == sources
    else:
        with refusal("C3", FORMULA):
            supply.read_tables(path)


@pytest.mark.parametrize(
    ("text", "merged"),
    [
        ("layer,from,to\ngrid,a,b\n,b,c\nradio,a,c", "A2:A3"),
        ("Our town\ngrid,a,b\n,b,c\nradio,a,c", "A1:C1 A2:A3"),
        ("Town\nlayer,from,,to,\ngrid,a,,b\ngrid,b,,c\nradio,a,,c", "A1:E1 B2:C2 B3:C3 D3:E3"),
        ("layer,Ends,\n,from,to\ngrid,a,b\ngrid,b,c\nradio,a,c", "A1:A2 B1:C1"),
        ("layer,from,to,km\n,,,old\ngrid,a,b\ngrid,b,c\nradio,a,c", "A1:A2 B1:B2 C1:C2"),
        ("Town,,,2020\nlayer,from,to\ngrid,a,b\ngrid,b,c\nradio,a,c", "C3:D3"),
        ("owner,layer,from,to\ngrid,,a,b\n,,b,c\nx,radio,a,c", "A2:B3"),
    ],
)
def test_merged_cells_among_links(text, merged, tmp_path):
    assert layers(workbook(tmp_path / "net", merged, table=text)) == [["ab", "bc"], ["ac"]]


def test_merged_cells_in_a_matrix(tmp_path):
    text = "Our town\n,a,b,c\na,0,1,\nb,1,0,0\nc,,0,0"
    path = workbook(tmp_path / "net", "A1:D1 C3:D3", table=text)
    assert links(read_layers(path)) == [["ab", "ac"]]


@pytest.mark.parametrize(
    ("text", "merged", "message"),
    [
        ("from,to\na,b\nNorth,\nb,c", "A3:B3", "line 3: an id is missing"),
        (f"note,status,from,to\n{FORMULA},,a,b\nx,1,b,c", "A2:B2", "cell B2 holds a formula"),
    ],
)
def test_merged_cells_that_give_no_link(text, merged, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        read_layers(workbook(tmp_path / "net", merged, table=text))


def test_merged_cells_in_a_system(tmp_path):
    def read(merged, **first):
        rest = {"nodes": "node,source\n1,1\n2,0", "links": "from,to\n1,2"}
        return supply.read_tables(workbook(tmp_path / "town", merged, **first | rest | first))

    tiers = "node,source,load,Place,\n,,MW,x,y\n1,1,0,3,4\n2,,5,6,7"
    system = read("A1:A2 B1:B2 D1:E1 B3:B4", nodes=tiers)
    assert (len(system.sources), list(system.value.values())) == (2, [0, 5])
    assert system.networks["network"].nodes[2]["pos"] == (6, 7)
    # A row that is only tall is one circuit.
    assert read("A2:A3 B2:B3", links="from,to\n1,2").networks["network"].size() == 1
    assert read("A2:A3 B2:B3", links="from,to,km\n1,2,3\n,,4").networks["network"].size() == 2
    with pytest.raises(ValueError, match="line 2: 'load' is merged over 2 rows"):
        read("C2:C3", nodes="node,source,load\n1,1,8\n2,0,")


def test_merged_cells_that_overlap(tmp_path):
    path = workbook(tmp_path / "net", "C2:C3", table=LINKS)
    rewritten(path, rb"<mergeCell .*?>", rb"\g<0>" * 20)
    with pytest.raises(ValueError, match="merged cells overlap"):
        layers(path)
