# What hangs under the roof, and what stands on it.

- rule: a ceiling carrier hangs under each side of the roof
  for_each:
    side: ["left", "right"]
  add:
    carrier:
      part: ceiling_carrier
      name: "{side}_carrier"
      parent: roof
      run: _side_run - 2 * _ceiling_gap
      drop: _ceiling_void - 3  # the ceiling's own thickness
  connect:
    - {between: ["roof/{side}_rail", carrier], pair: rigid, features: [carrier, top]}
    - {between: [carrier, roof/ceiling_1], pair: rigid, features: ["{side}_corner", "{side}_corner"]}

- rule: a false ceiling hides the roof
  for_each:
    number: range(1, _plates + 1)
  let:
    plate_depth: (depth - 2 * _ceiling_gap) / _plates
  add:
    plate:
      part: ceiling_panel
      name: ceiling_{number}
      parent: roof
      tags: {layer: "ceiling", number: number}
      width: width - 2 * _ceiling_gap
      depth: plate_depth
      chamfer: _facet if number == _plates else 0
      hatch: trap_door and number == _plates
      light_rows: ceil(plate_depth / 900)

- rule: downlights are set in the ceiling in pairs
  when: {ceiling: plate where layer == "ceiling"}
  for_each:
    row: range(1, ceiling.light_rows + 1)
    hand: ["left", "right"]
  add:
    light: {part: downlight, name: "{ceiling.name}_{hand}_light_{row}", parent: roof}
  connect: {between: [ceiling, light], pair: insert, features: ["{hand}_light_{row}", can]}

- rule: a trap door opens upwards on a hinge
  source: EN 81-20
  when: {deck: plate where layer == "roof" and hatch}
  add:
    - assembly: {name: trap_door, parent: roof}
    - hinge: {part: trap_hinge, parent: assembly, ground: true}
    - lid: {part: trap_lid, parent: assembly}
  connect:
    - {between: [deck, hinge], pair: rigid, features: [hinge, base]}
    - {name: lid, between: [hinge, lid], pair: angular, features: [pin, knuckle], limits: [0, 90]}

- rule: a tile lifts out of the ceiling under the trap door
  when: {ceiling: plate where layer == "ceiling" and hatch}
  add:
    tile: {part: ceiling_tile, name: ceiling_tile, parent: roof}
  connect: {between: [ceiling, tile], pair: rigid, features: [tile, underside]}

- rule: a wide gap to the shaft wall needs a balustrade
  source: EN 81-20
  set:
    balustrade_height: 0 if shaft_gap <= 300 else 700 if shaft_gap <= 500 else 1100
  show:
    balustrade_height: {label: Balustrade on the roof, unit: mm}

- rule: a toe board runs along each edge of the roof but an entrance
  source: EN 81-20
  when: {rail: rail where level == "roof" and part == "wall_rail"}
  let:
    run: sum(rail.bays)
    stretches: 2 if rail.side in ["left", "right"] else 1  # the crosshead parts each side
    gap: _crosshead_width + 40 if stretches == 2 else 0
    stretch: (run - gap) / stretches
    guards: stretches * ceil(stretch / 1500) if balustrade_height > 0 and stretch >= 150 else 0
  add:
    toe_board:
      part: toe_board
      name: "{rail.side}_toe_board"
      parent: roof
      tags: {side: rail.side}
      run: run
      guards: guards
      gap: gap if guards > 0 else 0
  connect: {between: [toe_board, rail], pair: rigid, features: [foot, toe_board], fasten: M8}

- rule: the balustrade is made in welded lengths
  when: {board: toe_board}
  for_each:
    number: range(1, board.guards + 1)
  add:
    balustrade:
      name: "{board.side}_balustrade_{number}"
      parent: roof
      board: board.path
      number: number
      length: (board.run - board.gap) / board.guards - 10

- rule: a length of balustrade has two posts, bolted to the toe board
  when: {guard: balustrade}
  for_each:
    hand: ["left", "right"]
  add:
    post:
      part: balustrade_post
      name: "{hand}_post"
      parent: guard
      ground: hand == "left"
      height: balustrade_height + _frames.roof.deck
  connect: {between: ["{guard.board}", post], pair: rigid, features: ["{hand}_post_{guard.number}", foot], fasten: M8}

- rule: a length of balustrade has a hand rail and a knee rail
  when: {guard: balustrade}
  for_each:
    name: ["hand_rail", "knee_rail"]
  add:
    tube: {part: balustrade_rail, name: "{name}", parent: guard, span: guard.length - 80}
  connect:
    - {between: ["{guard.path}/left_post", tube], pair: rigid, features: ["right_{name}", left]}
    - {between: ["{guard.path}/right_post", tube], pair: rigid, features: ["left_{name}", right]}
