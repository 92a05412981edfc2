- rule: the leaves overlap the jambs and each other by 20
  let:
    # Centre leaves stop 1 short of the middle. A side door closes past its jamb.
    travel: door_width + 20 if door_type == "side" else door_width / 2 - 1
  set:
    _tracks: 1 if door_type == "centre" else 2
    door_travel: travel
    _leaf_width: travel / _tracks + 20
  show:
    door_travel: {label: Travel of the fastest leaf, unit: mm}

- rule: each entrance has a door
  when: {wall: wall where is_entrance}
  let:
    way: opens(wall.side)
  add:
    door:
      name: "{wall.side}_door"
      side: wall.side
      doorway: wall.doorway
      hands: >
        ["right", "left"] if way == "both" else [way]
      layout: {opening: door_width, opens: way, tracks: _tracks, leaf_width: _leaf_width}

- rule: the sill and the apron hang on a bearer, bolted to the platform
  source: EN 81-20
  when: {door: door}
  let:
    rail: "platform/{door.side}_rail"
  add:
    - assembly: {name: "{door.side}_sill"}
    - bearer: {part: sill_bearer, parent: assembly, ground: true, attributes: door.layout, floor_level: _floor_level}
    - sill: {part: door_sill, parent: assembly, attributes: door.layout}
    - apron: {part: door_apron, parent: assembly, opening: door_width}
    - threshold:
        part: door_threshold
        name: "{door.side}_threshold"
        parent: platform
        opening: door_width
        thickness: _floor_level
  connect:
    - {between: [rail, bearer], pair: rigid, features: [sill, back], fasten: M8}
    - {between: [bearer, sill], pair: rigid, features: [top, underside], fasten: M8}
    - {between: [apron, bearer], pair: rigid, features: [back, front], fasten: M8}
    - {between: [rail, threshold], pair: rigid, features: [threshold, underside]}

- rule: an operator drives the door
  when: {door: door}
  add:
    - operator: {part: door_operator, parent: door, ground: true, attributes: door.layout}
    - drive: {part: door_drive, parent: door, centres: door_width + len(door.hands) * _leaf_width - 120}
  connect: {between: [operator, drive], pair: rigid, features: [drive, base]}

- rule: the operator is bolted to two brackets in the header
  when:
    door: door
    header: panel where side == door.side and bay == door.doorway
  for_each:
    hand: ["left", "right"]
  add:
    bracket:
      part: operator_bracket
      name: "{hand}_bracket"
      parent: "{header.parent}"
      depth: _reveal - wall_thickness
  connect:
    - {between: [header, bracket], pair: rigid, features: ["{hand}_bracket", foot]}
    - {between: ["{door.path}/operator", bracket], pair: rigid, features: ["{hand}_bracket", crown], fasten: M8}

- rule: a leaf hangs on each track, to each side that the door opens
  when: {door: door}
  for_each:
    hand: door.hands
    track: range(_tracks)
  let:
    is_fast: track == _tracks - 1
  add:
    - leaf:
        name: "{hand}_leaf{'' if _tracks == 1 else '_fast' if is_fast else '_slow'}"
        parent: door
        operator: "{door.path}/operator"
        track: "{hand}_track_{track}"
        speed: (1 if hand == "right" else -1) * (track + 1) / _tracks
        leads: is_fast and hand == door.hands[0]
    - leaf_panel:
        part: door_leaf
        name: panel
        parent: leaf
        ground: true
        attributes: _wall_sheet
        width: _leaf_width
        height: door_height + 10  # from 5 above the sill to 15 above the door head
        stiffeners: stiffeners(_leaf_width)
    - hanger: {part: door_hanger, parent: leaf, leaf_width: _leaf_width, track: track}
  connect: {between: [hanger, leaf_panel], pair: rigid, features: [foot, head], fasten: M6}

- rule: the leading leaf slides until the entrance is clear, and carries the coupler
  when: {leaf: leaf where leads}
  add:
    coupler: {part: door_coupler, parent: leaf}
  connect:
    - name: door
      between: ["{leaf.operator}", "{leaf.path}/hanger"]
      pair: prismatic
      features: ["{leaf.track}", rollers]
      limits: sorted([0, leaf.speed * door_travel])
    - {between: ["{leaf.path}/hanger", coupler], pair: rigid, features: [coupler, back]}

- rule: the other leaves follow the leading one
  when:
    leader: leaf where leads
    leaf: leaf where parent == leader.parent and not leads
  connect:
    between: ["{leaf.operator}", "{leaf.path}/hanger"]
    pair: prismatic
    features: ["{leaf.track}", rollers]
    follows: {joint: door, ratio: leaf.speed / leader.speed}

- rule: two gibs guide each leaf in the sill
  when: {panel: leaf_panel}
  for_each:
    hand: ["left", "right"]
  add:
    gib: {part: door_gib, name: "{hand}_gib", parent: "{panel.parent}"}
  connect: {between: [panel, gib], pair: rigid, features: ["{hand}_gib", top]}

- rule: a wide leaf is stiffened
  when: {panel: leaf_panel}
  for_each:
    number: range(1, panel.stiffeners + 1)
  add:
    stiffener: {part: panel_stiffener, name: "stiffener_{number}", parent: "{panel.parent}", height: panel.height - 120}
  connect: {between: [panel, stiffener], pair: rigid, features: ["stiffener_{number}", web]}
