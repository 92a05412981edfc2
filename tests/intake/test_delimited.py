import pytest

from synth.findings import InvalidInput
from synth.intake import read_sheet
from tests.intake.samples import CLEAN, HEADER, ROW, orders, refusal

TABLE = f"{HEADER}\n{ROW}\n"


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        *(TABLE.replace(",", separator) for separator in (";", "\t", ", ", "|")),
        *(TABLE.replace("\n", ending) for ending in ("\r\n", "\r", ",,\n", "\n,,,\n\n")),
        *(TABLE.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        "sep=~\n" + TABLE.replace(",", "~"),
        f"Orders, week 12\nProduct:,cars\n\n{TABLE}",
        f"# exported\n{TABLE}# the end\n",
        f"{TABLE}{HEADER}\nTotal,,630,1100\n",
        f"```csv\n{TABLE}```\n",
        ",id,,product,rated_load,width\n,007,,elevator_car,630,1100",
        "Orders, all, of, them, today\nID;Product;Rated Load, t;Width [m]\n007;Elevator Car;0,63;1,1\n",
        f"{HEADER}\n,,t,[m]\n007,elevator_car,0.63,1.1\n",
        f"{HEADER}\n,,-,-\n{ROW}\n",
        f'{HEADER}\n="007",elevator_car,"630","1,100"\n',
        f"{HEADER},Width [m]\n007,elevator_car,630,,1.1\n",
    ],
)
@pytest.mark.parametrize("name", ["orders.CSV", "orders.txt"])
def test_reads_like_the_clean_file(read, name, content):
    (entry,) = read(name, content)
    assert (entry.findings, entry.order.as_dict()) == ((), CLEAN)


@pytest.mark.parametrize(
    ("page", "customer"),
    [
        *(
            ("cp1252", name)
            for name in ("Müller Aufzüge", "Crème & Cœur – 5 €", "Ærø Hiss", "São João", "Größe", "Peña")
        ),
        *(("cp1250", name) for name in ("Dźwigi Łódź", "Výtahy Dvořák", "Kraków Wałęsa")),
        *(("cp1251", name) for name in ("ООО «Лифт»", "Мослифт", "Київ")),
        ("cp1253", "Ανελκυστήρες Αθήνας"),
        ("cp1254", "Işık Asansör"),
        ("cp932", "三菱エレベーター"),
        ("gbk", "上海电梯有限公司"),
        ("cp949", "현대 엘리베이터"),
        ("cp950", "永大機電工業"),
    ],
)
def test_code_pages(read, page, customer):
    (entry,) = read("orders.csv", f"{HEADER},customer\n{ROW},{customer}\n".encode(page))
    assert entry.order.extras == {"customer": customer}
    assert len(entry.findings) == (page != "cp1252")


def test_a_desk_can_name_its_code_page(read, workspace):
    (workspace.root / "configs/desk.yaml").write_text("extra_columns: [customer]\nencoding: windows-1250")
    (entry,) = read("orders.csv", f"{HEADER},customer\n{ROW},Erdős\n".encode("cp1250"))
    assert (entry.order.extras, entry.findings) == ({"customer": "Erdős"}, ())


def test_a_stray_byte_does_not_garble_the_rest(read):
    (entry,) = read("orders.csv", f"{HEADER},customer\n{ROW},Köln ".encode() + "Café".encode("cp1252"))
    assert entry.order.extras == {"customer": "Köln Café"}
    assert "mixed" in entry.findings[0].message


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,elevator_car,630,1.100", 'orders.csv:3, cell D3: width "1.100" is ambiguous'),
        ("B,elevator_car,630,1100,,5", 'cell F3: "5" is under no heading'),
        ('B,elevator_car,630,1100,"Acme', "cell E3: customer cannot be read: a quote opens here"),
        ("B,elevator_car,630", "orders.csv:3: width is missing"),
    ],
)
def test_one_bad_row_does_not_stop_the_rest(read, row, message):
    first, bad, last = read("orders.csv", f'{HEADER},customer\n{ROW}\n{row}\nC,elevator_car,630,1200,"A, B\nand C"\n')
    assert message in refusal(bad)
    assert (first.order.as_dict(), bad.id) == (CLEAN, "B")
    assert (last.order.fields["width"], last.order.extras) == (1200, {"customer": "A, B\nand C"})


def test_the_file_settles_its_decimal_mark(read):
    (entry,) = read("orders.csv", "id;product;rated_load;width;speed;gap\n1;elevator_car;630;1100;1,6;1,250\n")
    assert entry.order.fields["gap"] == 1.25


def test_text_is_no_sign_of_the_decimal_mark(read):
    (entry,) = read("orders.csv", "id;product;rated_load;width;customer;gap\n1;elevator_car;630;1100;1. Bank;1,250\n")
    assert "ambiguous" in refusal(entry)


def test_two_columns_for_one_field(read):
    (entry,) = read("orders.csv", f"{HEADER},Width\n{ROW},1200\n")
    assert "cell E2: width is given twice, here and at cell D2" in refusal(entry)


def test_products_share_a_sheet(read):
    entries = read("orders.csv", f"{HEADER},length\n{ROW},\nC-1,conveyor,-,600,4 m\n")
    assert orders(entries) == [CLEAN, {"id": "C-1", "product": "conveyor", "length": 4000, "width": 600}]


@pytest.fixture
def table(tmp_path):
    def table(text):
        (tmp_path / "table.csv").write_text(text)
        return read_sheet(tmp_path / "table.csv")

    return table


def test_a_rule_table_has_cells_that_know_their_place(table):
    sheet = table("Table 6\n# loads, areas, and more\n\n;load;;area\n;630;;1,66\n;1 000;;2,400\n;*\n")
    assert [cell.text for cell in sheet.header] == ["load", "area"]
    assert [[cell.number() for cell in row] for row in sheet.rows] == [[630, 1.66], [1000, 2.4], [None, None]]
    assert sheet.rows[2][1].place.endswith("table.csv:7, cell D7")


def test_numbers_can_head_a_rule_table(table):
    assert [cell.text for cell in table("Sections\nload,800,900\n630,a,b\n").header] == ["load", "800", "900"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("a,A\n1,2", "heads cell A1 too"),
        ("a,b\n1,2\n3,4,note", "cell C3: .* under no heading"),
        ("a;b\n1.100;2", "cell A2: .* could be 1.1 or 1100"),
    ],
)
def test_a_bad_rule_table(table, text, cause):
    with pytest.raises(InvalidInput, match=cause):
        table(text).rows[0][0].number()
