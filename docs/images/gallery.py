"""Draws the README's pictures from the sample orders."""

import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import synth

HERE = Path(__file__).parent
ROWS = {
    "cars": ("passenger_630", "bed_lift_1600", "goods_3000", "panoramic_1000"),
    "conveyors": ("conveyor_cartons", "conveyor_pallets"),
}
WIDTH = 1600


def preview(sample: str, out: Path) -> Image.Image:
    workspace = synth.Workspace.packaged()
    (entry,) = synth.read_orders([workspace.root / "orders" / f"{sample}.yaml"], workspace)
    result = synth.build(entry, workspace, out)
    assert result.report.status is synth.Status.APPROVED
    return Image.open(result.folder / "preview.png").convert("RGB")


def row(pictures: dict[str, Image.Image]) -> Image.Image:
    """Side by side at one height."""
    height = round(WIDTH / sum(picture.width / picture.height for picture in pictures.values()))
    sheet, left = Image.new("RGB", (WIDTH, height), "white"), 0
    for name, picture in pictures.items():
        width = round(picture.width * height / picture.height)
        sheet.paste(picture.resize((width, height), Image.Resampling.LANCZOS), (left, 0))
        ImageDraw.Draw(sheet).text((left + 12, height - 28), f"{name}.yaml", "#444", ImageFont.load_default(17))
        left += width
    return sheet


with tempfile.TemporaryDirectory() as scratch:
    for title, samples in ROWS.items():
        row({sample: preview(sample, Path(scratch)) for sample in samples}).save(HERE / f"{title}.png", optimize=True)
