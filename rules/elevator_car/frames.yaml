# The platform and the roof are built alike: a welded ring of rails that follows the walls, joists, and a steel deck.

- rule: the platform's frame suits the load, and the roof's is light
  set:
    _duty: duty(rated_load)
    _frames:
      platform:
        height: _duty.rail_height
        thickness: _duty.rail_thickness
        deck: _duty.deck
        joists: ceil(_side_run / _duty.joist_pitch) - 1
      roof:
        height: 80
        thickness: 3
        deck: 3
        joists: max(1, ceil(_side_run / 1000) - 1)

- rule: there is a frame under the walls and one over them
  for_each:
    level: ["platform", "roof"]
  add:
    frame:
      level: level
      height: _frames[level].height
      thickness: _frames[level].thickness
      deck: _frames[level].deck
      joists: _frames[level].joists

- rule: a channel rail follows each wall
  when:
    frame: frame
    wall: wall where not is_entrance
  let:
    is_side: wall.side in ["left", "right"]
  add:
    rail:
      part: wall_rail
      name: "{wall.side}_rail"
      parent: "{frame.level}"
      ground: frame.level == "roof" and wall.side == "left"
      tags: {side: wall.side}
      level: frame.level
      height: frame.height
      thickness: frame.thickness
      bays: wall.bays
      bolt: _wall_bolt
      joists: frame.joists if is_side else 0
      pad_centres: _pad_centres if is_side and frame.level == "platform" else none

- rule: a folded rail follows each entrance
  when:
    frame: frame
    wall: wall where is_entrance
  add:
    rail:
      part: entrance_rail
      name: "{wall.side}_rail"
      parent: "{frame.level}"
      tags: {side: wall.side}
      level: frame.level
      height: frame.height
      bays: wall.bays
      doorway: wall.doorway
      bolt: _wall_bolt

- rule: a cast corner joins the rails at a corner post
  when:
    corner: corner where has_post
    left: rail where side == corner.before
    right: rail where side == corner.after and level == left.level
  add:
    casting:
      part: rail_corner
      name: corner_{corner.number}
      parent: "{left.level}"
      turn: _corner_turn
      height: left.height
  connect:
    - {between: [left, casting], pair: rigid, features: [right, left]}
    - {between: [casting, right], pair: rigid, features: [right, left]}

- rule: a side rail butts against an entrance rail
  when:
    corner: corner where not has_post
    left: rail where side == corner.before
    right: rail where side == corner.after and level == left.level
  connect: {between: [left, right], pair: rigid, features: [right, left]}

- rule: joists span between the side rails
  when: {frame: frame}
  for_each:
    number: range(1, frame.joists + 1)
  let:
    from_rear: frame.joists + 1 - number  # the right rail is the left one turned round
  add:
    joist:
      part: frame_joist
      name: joist_{number}
      parent: "{frame.level}"
      span: width - 2 * _heel
      height: frame.height
      thickness: frame.thickness
  connect:
    - {between: ["{frame.level}/left_rail", joist], pair: rigid, features: ["joist_{number}", left]}
    - {between: ["{frame.level}/right_rail", joist], pair: rigid, features: ["joist_{from_rear}", right]}

- rule: steel plates cover each frame
  when: {frame: frame}
  for_each:
    number: range(1, _plates + 1)
  add:
    plate:
      part: deck_plate
      name: deck_{number}
      parent: "{frame.level}"
      tags: {layer: frame.level, number: number}
      width: width - 2 * _deck_gap
      depth: (depth - 2 * _deck_gap) / _plates
      thickness: frame.deck
      chamfer: _facet if number == _plates else 0
      hatch: trap_door and frame.level == "roof" and number == _plates

- rule: the first plate rests on the front ends of the side rails
  when:
    plate: plate where number == 1
    rail: rail where level == plate.layer and side in ["left", "right"]
  connect: {between: [rail, plate], pair: rigid, features: ["{rail.side}_corner", "{rail.side}_corner"]}

- rule: plates lie edge to edge
  when:
    before: plate
    after: plate where layer == before.layer and number == before.number + 1
  connect: {between: [before, after], pair: rigid, features: [rear, front]}

- rule: the floor's finish
  set:
    _flooring: floor_finishes(floor_finish)

- rule: flooring is bonded to the platform's deck
  when: {deck: plate where layer == "platform"}
  add:
    flooring:
      part: flooring
      name: floor_{deck.number}
      parent: platform
      ground: deck.number == (_plates + 1) / 2  # the middle of its top face is the car's origin
      material: _flooring.material
      thickness: _flooring.thickness
      description: _flooring.description
      width: deck.width
      depth: deck.depth
      chamfer: deck.chamfer
  connect: {between: [deck, flooring], pair: rigid, features: [top, underside]}
