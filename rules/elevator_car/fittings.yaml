# What passengers see and touch. The walls are named as seen from the front landing.

- rule: the operating panel is on the right, or on the side where a side door closes
  source: EN 81-70
  set:
    _controls_wall: _other[door_hand] if door_type == "side" else "right"
    _opposite_wall: _other[_controls_wall]

- rule: the mirror faces the entrance if it can
  let:
    steel: list(side for side in _sides if side not in _entrance_sides + _glass_sides)
  set:
    _mirror_wall: first((side for side in ["rear", _opposite_wall] if side in steel), default=none)

- rule: the rails on each wall
  source: EN 81-70
  let:
    in_turn: [_controls_wall, _opposite_wall, "rear"]
  set:
    _handrail: {name: "handrail", part: "handrail", level: 882}  # its top is at 900
    _bump_rails:
      - {name: "lower_bump_rail", part: "bump_rail", level: 300}
      - {name: "upper_bump_rail", part: "bump_rail", level: 650}
    _handrail_sides: in_turn[:handrails] + _glass_sides
  define:
    rails_on(side): (_bump_rails if _goods else []) + ([_handrail] if side in _handrail_sides else [])

- rule: a handrail or bump rail runs along its wall
  when: {wall: wall where not is_entrance}
  for_each:
    index, kind: enumerate(rails_on(wall.side))
  add:
    inside_rail:
      part: "{kind.part}"
      name: "{kind.name}"
      parent: wall
      tags: {side: wall.side, number: index + 1}
      panels: len(wall.bays)
      panel_width: wall.bays[0]

- rule: a handrail or bump rail is bolted to every panel
  when:
    rail: inside_rail
    panel: panel where side == rail.side
  connect: {between: [panel, rail], pair: rigid, features: ["rail_{rail.number}", "panel_{panel.bay}"], fasten: M8}

- rule: skirting runs round the floor
  when: {panel: panel where visible_width >= 20}
  add:
    skirting: {part: skirting, name: "{panel.name}_skirting", parent: "{panel.parent}", width: panel.visible_width}
  connect: {between: [panel, skirting], pair: rigid, features: [skirting, back]}

- rule: the operating panel hangs above the handrail
  when: {panel: panel where has_controls == true}
  add:
    operating_panel: {part: operating_panel, parent: "{panel.parent}"}
  connect: {between: [panel, operating_panel], pair: rigid, features: [above_handrail, back]}

- rule: the mirror covers its wall above the handrail
  if: mirror
  when: {panel: panel where side == _mirror_wall}
  add:
    glass:
      part: wall_mirror
      name: mirror_{panel.bay}
      parent: "{panel.parent}"
      width: panel.width
      height: min(height - 1050, 1300)
  connect: {between: [panel, glass], pair: rigid, features: [above_handrail, back]}
