import base64
import re
import subprocess
import sys
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest

from synth.export import write_model, write_report
from synth.findings import Code, Finding, Status
from synth.report import Counts, Report, kilograms
from tests.export.models import block, model_of, rig


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.tags, self.links, self.pictures, self.text = set(), [], [], ""
        self.feed((folder / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if (tag, name) == ("a", "href")]
        self.pictures += [value for name, value in attributes if name == "src"]

    def handle_data(self, data):
        self.text = re.sub(r"\s+", " ", f"{self.text} {data}")


def test_the_page_holds_the_whole_result_and_links_only_to_what_is_there(tmp_path):
    write_model(tmp_path, rig())
    for name in ("shop/flat/a #1.dxf", "plan/plan.json"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).touch()
    report = Report(
        id="A-1",
        status="approved",
        order={"rated_load": 630},
        values={"area": 1.5400000001, "through": False},
        counts=Counts(instances=5, parts=3),
        mass=1234.56,
        mobility={"degrees_of_freedom": 1, "joints": [{"between": ["left", "base"], "pair": "angular", "freedom": 1}]},
        fits=({"fit": "press"}, {"fit": "H7/g6", "min_clearance": 0.005}),
    )
    write_report(tmp_path, report)
    page = Page(tmp_path)
    assert Report.model_validate_json((tmp_path / "report.json").read_bytes()) == report
    wanted = ["rated load 630", "area 1.54 ", "through no", "1,234.6 kg", "left, base angular 1", "press – H7/g6 0.005"]
    assert [
        text for text in [*wanted, "A block steel 2 0.048 0.096", "interference 0.00"] if text not in page.text
    ] == []
    files = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.*")}
    assert set(map(unquote, page.links)) == files - {"report.html"}
    (picture,) = page.pictures
    assert base64.b64decode(picture.removeprefix("data:image/png;base64,")) == (tmp_path / "preview.png").read_bytes()


def test_users_text_stays_text(tmp_path):
    text = "<script>alert('{{ 1 }}')</script>"
    write_model(tmp_path, model_of({("a",): (block(description=text), rig().instances[0].pose)}))
    finding = Finding(Code.RULE_VIOLATION, text, (text,), field=text, suggestion=text)
    write_report(
        tmp_path, Report(id=text, status="rejected", findings=(finding,), order={text: text}, values={"items": [text]})
    )
    page = Page(tmp_path)
    assert "script" not in page.tags
    assert page.text.count(text) == 10


@pytest.mark.parametrize("status", Status)
def test_a_bare_verdict_has_a_page(tmp_path, status):
    write_report(tmp_path, Report(id="A", status=status))
    page = Page(tmp_path)
    assert f"A: {status}" in page.text and page.links == ["report.json"] and not page.pictures


def test_errors_come_first_and_a_flood_of_findings_is_cut_short(tmp_path):
    warnings = [Finding(Code.MISSING_PRICE, "No price.", severity="warning")] * 600
    write_report(tmp_path, Report(id="A", status="rejected", findings=(*warnings, Finding(Code.NO_MATCH, "No seat."))))
    text = Page(tmp_path).text
    assert text.index("No seat.") < text.index("No price.") and "101 more are in report.json" in text


def test_a_report_needs_neither_numpy_nor_the_kernel():
    script = "import sys; from synth.export import write_report; print({'numpy', 'OCP', 'PIL'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_light_assembly_does_not_weigh_nothing():
    assert [kilograms(mass) for mass in (0.012, 6.004, 1234.56)] == ["0.012 kg", "6 kg", "1,234.6 kg"]
