- rule: the walls' sheet suits their height
  let:
    gauge: wall_gauge(car_type, height)
    finish: wall_finishes(wall_finish)
  set:
    wall_thickness: gauge.thickness
    _flange: gauge.flange
    _wall_bolt: gauge.bolt
    _wall_sheet: {thickness: gauge.thickness, material: finish.material, colour: finish.colour}
  define:
    stiffeners(panel_width): 2 if panel_width > 500 else 1 if panel_width > 300 else 0
  show:
    wall_thickness: {label: Wall sheet, unit: mm}

- rule: the upper and the lower vents are each 1% of the car's area
  source: EN 81-20
  let:
    # A row of slots is 8 high, and 80 shorter than its panel.
    row_area: sum(8 * (bay - 80) for side in _sides if side not in _entrance_sides for bay in _bays[side])
  set:
    _vent_rows: ceil(car_area * 1e6 / 100 / row_area)
    vent_area: round(_vent_rows * row_area / 100)
  show:
    vent_area: {label: "Vents, upper and lower each", unit: cm²}

- rule: a wall is a row of folded panels
  when: {wall: wall where not is_entrance}
  for_each:
    index, bay: enumerate(wall.bays)
  let:
    from_front: index if wall.side == "left" else len(wall.bays) - 1 - index
    has_controls: wall.side == _controls_wall and from_front == 1
    glazed: wall.side in _glass_sides and not has_controls
  add:
    panel:
      part: wall_panel
      name: panel_{index + 1}
      parent: wall
      ground: index == 0
      tags:
        side: wall.side
        bay: index + 1
        is_last: index == len(wall.bays) - 1
        has_controls: has_controls
        visible_width: bay
      attributes: _wall_sheet
      width: bay
      height: _wall_height
      flange: _flange
      bolt: _wall_bolt
      floor_level: _floor_level
      vent_rows: _vent_rows
      stiffeners: 0 if glazed else stiffeners(bay)
      windows: _windows if glazed else []
      rail_levels: list(_floor_level + rail.level for rail in rails_on(wall.side))

- rule: an entrance wall has return panels on each side
  when: {wall: wall where is_entrance}
  for_each:
    index, bay: enumerate(wall.bays)
  if: index + 1 != wall.doorway
  let:
    at_corner: index in [0, len(wall.bays) - 1]
    is_jamb: abs(index + 1 - wall.doorway) == 1
  add:
    panel:
      part: return_panel
      name: return_{index + 1 if index < wall.doorway else index}
      parent: wall
      tags:
        side: wall.side
        bay: index + 1
        is_last: index == len(wall.bays) - 1
        visible_width: bay - _lap - 8 if at_corner else bay  # clear of the side wall's skirting
      attributes: _wall_sheet
      width: bay
      height: _wall_height
      bolt: _wall_bolt
      hand: >
        "left" if index < wall.doorway else "right"
      at_corner: at_corner
      door_head: _floor_level + door_height if is_jamb else none
      floor_level: _floor_level
      stiffeners: stiffeners(bay)

- rule: a header spans the entrance
  when: {wall: wall where is_entrance}
  add:
    panel:
      part: door_header
      name: header
      parent: wall
      ground: true
      tags: {side: wall.side, bay: wall.doorway, is_last: false, visible_width: 0}
      attributes: _wall_sheet
      width: door_width
      height: _wall_height - _floor_level - door_height
      bolt: _wall_bolt

- rule: neighbouring panels are bolted through their flanges
  when:
    left: panel
    right: panel where side == left.side and bay == left.bay + 1
  connect: {between: [left, right], pair: rigid, features: [right, left], fasten: "{_wall_bolt}"}

- rule: a corner post joins two walls
  when:
    corner: corner where has_post
    left: panel where side == corner.before and is_last
    right: panel where side == corner.after and bay == 1
  add:
    post:
      part: corner_post
      name: post_{corner.number}
      parent: cab
      attributes: _wall_sheet
      turn: _corner_turn
      height: _wall_height
      flange: _flange
      bolt: _wall_bolt
  connect:
    - {between: [post, left], pair: rigid, features: [left, right], fasten: "{_wall_bolt}"}
    - {between: [post, right], pair: rigid, features: [right, left], fasten: "{_wall_bolt}"}

- rule: an entrance wall is bolted across the end of a side wall
  when:
    corner: corner where not has_post
    left: panel where side == corner.before and is_last
    right: panel where side == corner.after and bay == 1
  connect: {between: [left, right], pair: rigid, features: [right, left], fasten: "{_wall_bolt}"}

- rule: each panel is bolted down to the platform
  when:
    panel: panel where part != "door_header"
    rail: rail where side == panel.side and level == "platform"
  connect: {between: [panel, rail], pair: rigid, features: [foot, "bay_{panel.bay}"], fasten: "{_wall_bolt}"}

- rule: the roof is bolted down to each panel
  when:
    panel: panel
    rail: rail where side == panel.side and level == "roof"
  connect: {between: [rail, panel], pair: rigid, features: ["bay_{panel.bay}", head], fasten: "{_wall_bolt}"}

- rule: a wide panel is stiffened
  when: {panel: panel where part != "door_header"}
  for_each:
    number: range(1, panel.stiffeners + 1)
  add:
    stiffener:
      part: panel_stiffener
      name: "{panel.name}_stiffener_{number}"
      parent: "{panel.parent}"
      height: _wall_height - 400  # between the vents
  connect: {between: [panel, stiffener], pair: rigid, features: ["stiffener_{number}", web]}
