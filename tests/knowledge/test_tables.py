import openpyxl
import pytest

from tests.knowledge.shop import load_error, only_finding, rule_base, values

SHEETS = """
if finish,if width (mm),thickness (mm),grade
# thin sheet is for short spans
painted,< 500,1,a
painted,[500..1000),1.5,b
painted,1000..2000,2,c
glass | zinc,*,8,
otherwise,*,3,z
"""
LOOK_UP = "- {rule: r, set: {row: sheets(finish, width)}}"


@pytest.mark.parametrize(
    ("finish", "width", "thickness", "grade"),
    [
        ("painted", 499, 1, "a"),
        ("painted", 500, 1.5, "b"),
        ("painted", 1000, 2, "c"),
        ("painted", 2000, 2, "c"),
        ("painted", 2001, 3, "z"),
        ("zinc", 700, 8, None),
    ],
)
def test_ranges_wildcards_and_the_fallback(tmp_path, finish, width, thickness, grade):
    row = values(rule_base(tmp_path, LOOK_UP, sheets_csv=SHEETS), finish=finish, width=width)["row"]
    assert (row["thickness"], row["grade"]) == (thickness, grade)


def test_a_workbook_interpolates_within_each_group(tmp_path):
    book = openpyxl.Workbook()
    for row in (["if anchored", "along width", "load"], [True, 200, 90], [True, 1200, 40], [False, 200, 10]):
        book.active.append(row)
    (tmp_path / "rules/shelf").mkdir(parents=True)
    book.save(tmp_path / "rules/shelf/loads.xlsx")
    base = rule_base(tmp_path, "- {rule: r, set: {most: loads(anchored, width, default=-1)}}")
    asked = [(True, 200), (True, 450), (True, 1201), (False, 200), (False, 201)]
    assert [values(base, anchored=a, width=w)["most"] for a, w in asked] == [90, 77.5, -1, 10, -1]


def test_a_table_with_decimal_commas(tmp_path):
    base = rule_base(tmp_path, "- {rule: r, set: {y: t(sag)}}", t_csv="if sag;y\n0..1,5;0,25\n> 1,5;2\n")
    assert [values(base, sag=sag)["y"] for sag in (1.5, 1.6)] == [0.25, 2]


@pytest.mark.parametrize(("width", "said"), [(300, "t.csv:2 and :3 both fit width 300"), (901, "no row of rules/")])
def test_two_rows_or_none_are_an_error(tmp_path, width, said):
    base = rule_base(tmp_path, "- {rule: r, set: {y: t(width)}}", t_csv="if width,y\n100..300,1\n300..900,2\n")
    assert said in only_finding(base, width=width).message


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("if x,y\n5..1,1", "t.csv:2, cell A2: the range"),
        ("if x,y\n1..b,1", "t.csv:2, cell A2"),
        ("if x,y\n100-200,1", "with two dots"),
        ("along x,y\n1..2,1", "expected one number"),
        ("if x,if y\n1,1", "a result"),
    ],
)
def test_a_broken_table_names_its_cell(tmp_path, table, said):
    assert said in load_error(tmp_path, "", t_csv=table)
