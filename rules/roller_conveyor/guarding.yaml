# What stands on the frames: the side guides and the guard.

- rule: the rollers stand proud of the frames
  set:
    _proud: _roller.diameter / 2 - _frame_top

- rule: a side guide stands on two brackets
  when: {section: section}
  for_each:
    side: >
      [side for side in ["right", "left"] if guides in [side, "both"]]
  let:
    thickness: 3
    bracket_height: guide_height + _proud - thickness
    frame: "{section.path}/bed/{side}_frame"
  add:
    - guide: {name: "{side}_guide", parent: section}
    - angle:
        {part: guide_angle, parent: guide, ground: true, run: section.run, overhang: section.overhang,
         thickness: thickness}
    - start_bracket: {part: guide_bracket, parent: guide, height: bracket_height}
    - end_bracket: {part: guide_bracket, parent: guide, height: bracket_height}
  connect:
    - {between: [angle, start_bracket], pair: rigid, features: [start, head], fasten: M8}
    - {between: [angle, end_bracket], pair: rigid, features: [end, head], fasten: M8}
    - {between: [start_bracket, frame], pair: rigid, features: [foot, start_guide], fasten: M8}
    - {between: [end_bracket, frame], pair: rigid, features: [foot, end_guide], fasten: M8}

- rule: the hood clears the guides
  if: guard and guides != "none"
  require: guard_height >= guide_height + 20
  else: "A guard {guard_height} mm high leaves less than 20 mm over guides of {guide_height} mm."
  change: [guard_height, guide_height]

- rule: the guard has a side on each frame, and a hood hinged on the right one
  when: {section: section where guard_run != none}
  for_each:
    side, name: [["right", "guard"], ["left", "guard_rest"]]
  let:
    thickness: 3
    lip: 20
    hinged: side == "right"
  add:
    - half: {name: "{name}", parent: section}
    - wall:
        part: guard_side
        name: side
        parent: half
        ground: true
        run: section.guard_run
        pin_height: guard_height + _proud + lip
        thickness: thickness
    - start_pin: {part: guard_pin, parent: half}
    - end_pin: {part: guard_pin, parent: half}
    - hood: {if: hinged, part: guard_hood, parent: half, span: section.guard_run - 2 * thickness, width: width, lip: lip}
  connect:
    - {between: [wall, "{section.path}/bed/{side}_frame"], pair: rigid, features: [foot, guard], fasten: M8}
    - {between: [wall, start_pin], pair: rigid, features: [start, foot], fasten: M8}
    - {between: [wall, end_pin], pair: rigid, features: [end, foot], fasten: M8}
    - {if: hinged, name: hood, between: [start_pin, hood], pair: angular, features: [locating, locating], limits: [0, 100]}
    - {if: hinged, between: [end_pin, hood], pair: cylindrical, features: [floating, floating]}
