# The conveyor is a row of sections. Each has a bed of two frames and the rollers between them.

- rule: the rollers keep their pitch from end to end
  set:
    rollers: floor((length - _roller.diameter - 4) / pitch) + 1
    _margin: (length - (rollers - 1) * pitch) / 2
    _full_section: floor(_longest_section / pitch)
    sections: ceil(rollers / _full_section)
  show:
    rollers: {label: Rollers}
    sections: {label: Sections}

- rule: the middle sections are alike, and the two end ones share the rest
  for_each:
    number: range(1, sections + 1)
  let:
    rest: rollers - (sections - 2) * _full_section
    count: >
      rollers if sections == 1
      else ceil(rest / 2) if number == 1
      else floor(rest / 2) if number == sections
      else _full_section
    lead: _margin if number == 1 else pitch / 2
    trail: _margin if number == sections else pitch / 2
    run: lead + (count - 1) * pitch + trail
  add:
    - section:
        name: section_{number}
        ground: number == 1
        number: number
        count: count
        lead: lead
        trail: trail
        run: run
        overhang: round(run / 6)
        guard_run: min(1000, floor(run / 2, 50)) if guard and number == 1 else none
    - bed: {name: bed, parent: section, ground: true}

- rule: the left frame is the right one turned half round
  when: {section: section}
  for_each:
    side: ["right", "left"]
  add:
    frame:
      part: side_frame
      name: "{side}_frame"
      parent: "{section.path}/bed"
      ground: side == "right"
      tags: {side: side, number: section.number}
      rollers: section.count
      pitch: pitch
      lead: section.lead if side == "right" else section.trail
      trail: section.trail if side == "right" else section.lead
      thread: _roller.thread
      depth: _frame.depth
      thickness: _frame.thickness
      top: _frame_top
      bolt_row: _bolt_row
      overhang: section.overhang
      knee_reach: _knee_reach
      guard_run: section.guard_run
      colour: _colour

- rule: a roller turns on a shaft that is bolted between the frames
  when: {section: section}
  for_each:
    number: range(1, section.count + 1)
  let:
    stand_off: 6
    cartridge: dict(diameter=_roller.diameter, wall=_roller.wall, bore=_roller.shaft, stand_off=stand_off)
  add:
    - roller: {name: "roller_{number}", parent: "{section.path}/bed"}
    - shaft: {part: roller_shaft, parent: roller, ground: true, diameter: _roller.shaft, span: width, thread: _roller.thread}
    - tube: {part: roller_tube, parent: roller, diameter: _roller.diameter, wall: _roller.wall, span: width - 2 * stand_off}
    - right_bearing: {part: roller_bearing, parent: roller, attributes: cartridge}
    - left_bearing: {part: roller_bearing, parent: roller, attributes: cartridge}
  connect:
    # One bearing locates the tube and the other floats.
    - {between: [shaft, right_bearing], pair: insert, features: [locating, locating]}
    - {between: [shaft, left_bearing], pair: cylindrical, features: [floating, floating]}
    - {between: [tube, right_bearing], pair: rigid, features: [start, flange]}
    - {between: [tube, left_bearing], pair: rigid, features: [end, flange]}
    - between: ["{section.path}/bed/right_frame", shaft]
      pair: rigid
      features: ["roller_{number}", start]
      fasten: "{_roller.thread}"
    - between: ["{section.path}/bed/left_frame", shaft]
      pair: rigid
      features: ["roller_{section.count + 1 - number}", end]
      fasten: "{_roller.thread}"

- rule: a plate splices each frame to the next
  when:
    upstream: frame
    downstream: frame where number == upstream.number + 1 and side == upstream.side
  let:
    before: upstream if upstream.side == "right" else downstream
    after: downstream if upstream.side == "right" else upstream
  add:
    splice: {part: splice_plate, name: "{upstream.side}_splice_{upstream.number}"}
  connect:
    - {between: [splice, before], pair: rigid, features: [before, end_splice], fasten: M8}
    - {between: [splice, after], pair: rigid, features: [after, start_splice], fasten: M8}
