# The plan of the cab: which walls it has, and how each divides into panels. The walls, the platform's frame and the
# roof's frame all follow it. Walls are listed clockwise from above, so each one's right end meets the next one's left.

- rule: the sizes that the parts are drawn to
  source: generative_parts/elevator
  set:
    _wing: 60  # what a corner post takes from each of its walls
    _lap: 80  # how far an entrance wall runs on past each side wall
    _reveal: 50  # the depth of an entrance wall
    _heel: 20  # how far a rail reaches in under the deck
    _toe: 50  # how far a rail reaches out beyond the wall's face
    _deck_gap: 2
    _ceiling_gap: 15
    _stile: 55  # the frame on each side of a window

- rule: the walls of the cab
  set:
    _sides: >
      ["left"] + (["rear_left", "rear", "rear_right"] if _faceted else ["rear"]) + ["right", "front"]
    _entrance_sides: >
      ["front", "rear"] if _through else ["front"]
    _facet: min(floor(0.28 * min(width, depth), 10), 450) if _faceted else 0  # cut from each rear corner
    _corner_turn: 45 if _faceted else 90
    _side_run: depth if _through else depth - _facet - _wing

- rule: a wall divides into equal panels, at most 700 wide
  define:
    panels(run, least): >
      [run / max(least, ceil(run / 700))] * max(least, ceil(run / 700))
  set:
    _bays:
      left: panels(_side_run, 3)  # the second from the front is far enough from the corners for the buttons
      right: panels(_side_run, 3)
      rear: entrance_bays("rear") if _through else panels(width - 2 * (_facet + _wing), 1)
      rear_left: panels(_facet * sqrt(2) - 2 * _wing, 1)
      rear_right: panels(_facet * sqrt(2) - 2 * _wing, 1)
      front: entrance_bays("front")

- rule: an entrance has a return on each side
  # Left and right are as seen from inside, so the two side doors of a through car open the same way.
  let:
    spare: width - door_width
  set:
    _other: {left: "right", right: "left"}
    _closing_return: min(spare / 2, 50) if door_type == "side" else spare / 2
    _opening_return: spare - _closing_return
  define:
    opens(side): >
      "both" if door_type != "side" else door_hand if side == "rear" else _other[door_hand]
    returns(side, hand): panels(_lap + (_opening_return if opens(side) == hand else _closing_return), 1)
    entrance_bays(side): returns(side, "left") + [door_width] + returns(side, "right")

- rule: the walls stand on the platform's frame and reach above the ceiling
  set:
    _floor_level: _duty.deck + _flooring.thickness
    _ceiling_void: max(100, door_height + 280 - height)  # the door operator needs a header 280 high
    _wall_height: _floor_level + height + _ceiling_void

- rule: floor, roof and ceiling are cut from plates up to 2000 wide
  set:
    _plates: 1 if depth <= 1900 else 3  # an odd number, so that one lies about the car's origin

- rule: the main assemblies
  add:
    - assembly: {name: platform, ground: true}
    - assembly: {name: cab}
    - assembly: {name: roof}
    - assembly: {name: sling}
    - assembly: {name: crosshead}

- rule: there is a wall on each side
  for_each:
    index, side: enumerate(_sides)
  let:
    is_entrance: side in _entrance_sides
  add:
    wall:
      name: "{side}_wall"
      parent: cab
      ground: index == 0
      side: side
      number: index + 1
      next_side: _sides[(index + 1) % len(_sides)]
      bays: _bays[side]
      is_entrance: is_entrance
      doorway: len(returns(side, "left")) + 1 if is_entrance else none

- rule: two walls meet at a corner, with a post unless one is an entrance
  when:
    before: wall
    after: wall where side == before.next_side
  add:
    corner:
      before: before.side
      after: after.side
      number: before.number
      has_post: not (before.is_entrance or after.is_entrance)
