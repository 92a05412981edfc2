- rule: the glass walls
  let:
    rear: ["rear_left", "rear", "rear_right"]
    choices:
      none: []
      rear: rear
      left: ["left"]
      right: ["right"]
      sides: ["left", "right"]
      left_and_rear: rear + ["left"]
      right_and_rear: rear + ["right"]
      all: rear + ["left", "right"]
  set:
    _glass_sides: choices[glass_walls]

- rule: a frame has a window below its handrail and one above, so that the glass carries nothing
  source: EN 81-20
  set:
    _windows:
      - [_floor_level + 200, _floor_level + _handrail.level - 50]
      - [_floor_level + _handrail.level + 50, _floor_level + height - 50]

- rule: each window has a pane of laminated glass
  source: EN 81-20
  when: {panel: panel where part == "wall_panel"}
  for_each:
    index, window: enumerate(panel.windows)
  add:
    pane:
      part: glass_pane
      name: "{panel.name}_pane_{index + 1}"
      parent: "{panel.parent}"
      width: panel.width - 2 * _stile
      height: window[1] - window[0]
      ply: 4  # enough for an inscribed circle of 1 m, and no panel is wider than 700
      rebate: wall_thickness
  connect: {between: [panel, pane], pair: rigid, features: ["window_{index + 1}", margin]}
