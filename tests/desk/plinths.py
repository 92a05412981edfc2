"""A tiny product whose base part misbehaves to order, and notes each time it is built."""

import json
import time
from pathlib import Path

from synth.intake import load_schemas, read_mapping
from synth.workspace import Workspace

STEEL = 7850e-9  # kg/mm³

FILES = {
    "configs/materials.yaml": 'plain: {density: 7850, colour: "#808080"}\n',
    "rules/plinth/order.yaml": """
title: Plinth
fields:
  width: {type: integer, unit: mm, min: 50, max: 2000, required: true}
  capped: {type: boolean, default: false}
  client: {type: text, default: nobody}
  mood: {type: text, default: calm}
  diary: {type: text, required: true}
""",
    "rules/plinth/rules.yaml": """
- rule: a plinth fits through the door
  require: width <= 1000
  else: "{width} mm is too wide."
- rule: a plinth is a slab
  add:
    base: {part: slab, ground: true, width: width, mood: mood, diary: diary}
- rule: a plinth may have a cap
  if: capped
  when: {base: base}
  add:
    top: {part: cap}
  connect: {between: [base, top], pair: contact}
""",
    "generative_parts/_sizes.py": "DEPTH = 100\n",
    "generative_parts/cap.py": '''
from synth.parts import Body, GenerativePart, Z, feature


class Cap(GenerativePart):
    """Cube."""

    def build(self):
        body = Body("plain")
        cube = body.block((0, 20), (0, 20), (0, 20))
        body.offer("under", feature("seat", "male", cube.face(-Z).entity("plane:coplanar")))
        return body
''',
    "generative_parts/slab.py": '''
import ctypes
import os
import time
from pathlib import Path

from synth.parts import Body, GenerativePart, Z, feature, length

from ._sizes import DEPTH


class Slab(GenerativePart):
    """Slab."""

    width: float = length(50, 2000, 100)
    mood: str = "calm"
    diary: str = ""

    def build(self):
        if self.diary:
            self.act(Path(self.diary))
        body = Body("plain")
        block = body.block((0, self.width), (0, DEPTH), (0, 10))
        body.offer("top", feature("seat", "female", block.face(Z).entity("plane:coplanar")))
        return body

    def act(self, diary):
        first_time = not diary.exists()
        with diary.open("a") as page:
            print(os.getpid(), file=page)
        print("parts may chatter")
        if self.mood == "raise":
            raise RuntimeError("out of sorts")
        if self.mood == "crash" or (self.mood == "flaky" and first_time):
            ctypes.string_at(0)
        if self.mood == "hang" or (self.mood == "stall" and first_time):
            ctypes.PyDLL(None).sleep(600)  # holding the interpreter's lock, as the kernel does
        if self.mood == "greedy":
            hoard = [b"x" * 50_000_000 for _ in range(30)]
            time.sleep(len(hoard))
        while self.mood == "wait" and not diary.with_suffix(".go").exists():
            time.sleep(0.05)
''',
}


class Plinths:
    def __init__(self, folder):
        self.folder, self.out, self.workspace = folder, folder / "out", Workspace(folder / "workspace")
        for name, text in FILES.items():
            self.write(name, text)
        (folder / "diaries").mkdir()

    def write(self, name, text):
        (self.workspace.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.workspace.root / name).write_text(text)

    def order(self, order_id, **fields):
        diary = str(self.folder / "diaries" / order_id)
        return {"id": order_id, "product": "plinth", "width": 200, "diary": diary, **fields}

    def entry(self, order_id, **fields):
        return read_mapping(self.order(order_id, **fields), load_schemas(self.workspace))

    def file(self, name="orders", **orders):
        path = self.folder / f"{name}.json"
        path.write_text(json.dumps([self.order(order_id, **fields) for order_id, fields in orders.items()]))
        return path

    def builders(self, order_id):
        """The process id of each attempt at an order."""
        diary = self.folder / "diaries" / order_id
        return list(map(int, diary.read_text().split())) if diary.exists() else []

    def let_go(self, order_id):
        (self.folder / "diaries" / f"{order_id}.go").touch()

    def report(self, order_id):
        return json.loads(Path(self.out, order_id, "report.json").read_text())


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return value
