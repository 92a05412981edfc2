# Each section has two stands, so that it stays up before it is spliced.

- rule: the legs make up the height
  set:
    _pad_height: 16
    _stem_rise: 64
    leg_length: height - _roller.diameter / 2 + _frame_top - _frame.depth - _stem_rise - _pad_height
    _knee_reach: 250
    _knee_drop: min(300, floor(leg_length / 2, 10))
    _diagonal_inset: 140 if leg_length >= 500 else none
  show:
    leg_length: {label: Length of a leg, unit: mm}

- rule: there is room for the legs
  require: leg_length >= 200
  else: "{height} mm is too low for legs under the {_frame.depth} mm frame that {load} kg needs."
  change: [height, load]

- rule: a tall conveyor is wide enough to stand
  require: height <= 3 * (width + 2 * _bolt_line)
  else: "At {height} mm high and {width} mm wide, the conveyor could tip over."
  change: [width, height]

- rule: the two stands of a section face each other
  when: {section: section}
  for_each:
    end, first_side, second_side: [["infeed", "right", "left"], ["discharge", "left", "right"]]
  add:
    stand: {name: "{end}_stand", parent: section, first_side: first_side, second_side: second_side}

- rule: a leg is bolted under each frame, with a knee brace
  when: {stand: stand}
  for_each:
    number, end: [[1, "start"], [2, "end"]]
  let:
    side: stand.first_side if number == 1 else stand.second_side
    frame: "{stand.parent}/bed/{side}_frame"
  add:
    - leg:
        part: stand_leg
        name: leg_{number}
        parent: stand
        ground: number == 1
        tags: {number: number}
        height: leg_length
        thickness: _frame.thickness
        knee_drop: _knee_drop
        upper_tie: leg_length >= 300
        diagonal_inset: _diagonal_inset
        colour: _colour
    - knee:
        part: flat_brace
        name: "{stand.name}_{side}_knee"
        parent: "{stand.parent}"
        centres: hypot(_knee_reach, _knee_drop + _bolt_row)
  connect:
    - {between: [leg, frame], pair: rigid, features: [head, "{end}_leg"], fasten: M8}
    - {between: [knee, leg], pair: rigid, features: [start, knee], fasten: M8}
    - {between: [knee, frame], pair: rigid, features: [end, "{end}_knee"], fasten: M8}

- rule: cross ties join the legs
  when:
    first_leg: leg where number == 1
    second_leg: leg where parent == first_leg.parent
  for_each:
    level: >
      ["lower", "upper"] if first_leg.upper_tie else ["lower"]
  add:
    tie: {part: stand_tie, name: "{level}_tie", parent: "{first_leg.parent}", span: width, colour: _colour}
  connect:
    - {between: [tie, first_leg], pair: rigid, features: [start, "back_{level}_tie"], fasten: M8}
    - {between: [tie, second_leg], pair: rigid, features: [end, "front_{level}_tie"], fasten: M8}

- rule: a tall stand has a diagonal
  if: _diagonal_inset != none
  when: {stand: stand}
  add:
    diagonal:
      part: flat_brace
      name: diagonal
      parent: stand
      centres: hypot(width + 2 * _bolt_line, leg_length - 2 * _diagonal_inset)
  connect:
    - {between: [diagonal, "{stand.path}/leg_1"], pair: rigid, features: [start, back_upper_diagonal], fasten: M8}
    - {between: [diagonal, "{stand.path}/leg_2"], pair: rigid, features: [end, front_lower_diagonal], fasten: M8}

- rule: a leg stands on a foot that screws up and down and tilts on a ball
  when: {leg: leg}
  add:
    - plate: {part: foot_plate, name: "foot_plate_{leg.number}", parent: "{leg.parent}"}
    - foot: {name: "foot_{leg.number}", parent: "{leg.parent}"}
    - stem: {part: foot_stem, parent: foot, ground: true, rise: _stem_rise}
    - pad: {part: foot_pad, parent: foot, height: _pad_height}
  connect:
    - {between: [leg, plate], pair: rigid, features: [sole, top], fasten: M8}
    - {name: "level_{leg.number}", between: [plate, stem], pair: cylindrical, features: [thread, thread], limits: [-20, 20]}
    - {between: [stem, pad], pair: spherical, features: [ball, seat]}
