"""A product for the rule tools' tests: a stack of boards, each bolted to the one below."""

import sys

import pytest

from synth.cli import main
from tests.knowledge.shop import workspace

BOARD = '''
from synth.parts import Body, GenerativePart, Z, length


class Board(GenerativePart):
    """Drilled board."""

    width: float = length(100, 5000)
    pitch: float = length(30, 60, 40)

    def build(self) -> Body:
        body = Body("steel")
        block = body.block((0, self.width), (0, 100), (0, 5))
        holes = block.face(Z).holes([(20, 50), (20 + self.pitch, 50)], 9)
        body.offer("top", block.face(Z).pattern("stack", "male", holes))
        body.offer("bottom", block.face(-Z).pattern("stack", "female", holes))
        return body
'''
RULES = """\
- rule: the load follows the width
  default: {load: width // 10}
- rule: the width suits the load
  require: width <= widest(load)
  else: "{width} mm is too wide."
- rule: anchored stacks are double
  let: {extra: 1 if anchored else 0}
  set: {count: 1 + extra}
- rule: boards
  for_each: {i: range(count)}
  add:
    board: {part: board, name: "board_{i}", ground: i == 0, width: width, tags: {index: i}}
- rule: boards are bolted
  when: {below: board, above: board where index == below.index + 1}
  connect: {between: [below, above], pair: rigid, port: stack, features: [top, bottom], fasten: M8}
"""
WIDEST = "along load,width\n1,100\n101,1100\n5000,3000\n"


def stack(root, rules=RULES, **files):
    (root / "generative_parts").mkdir(parents=True, exist_ok=True)
    (root / "generative_parts" / "board.py").write_text(BOARD)
    return workspace(root, rules, **{"widest_csv": WIDEST, **files})


def order_file(root, **fields):
    path = root / "order.yaml"
    path.write_text(
        "".join(f"{k}: {v}\n" for k, v in {"id": "S-1", "product": "shelf", "width": 600, **fields}.items())
    )
    return path


def run(capsys, *arguments):
    """The exit status of `synth rules ...`, and all that it prints."""
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as ended:
        patch.setattr(sys, "argv", ["synth", "rules", *map(str, arguments)])
        main()
    return ended.value.code, "".join(capsys.readouterr())
