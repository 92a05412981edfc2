# The sling is a U that the platform is lowered into. The crosshead closes it over the finished cab.

- rule: the beams are the lightest pair that sags less than a thousandth of its span
  let:
    # The beams are chosen before there is a model to weigh, so this estimate errs on the heavy side.
    wall_area: 2 * (width + depth) * height / 1e6
    empty_mass: 350 + 150 * car_area + 25 * wall_area + 0.2 * rated_load
    truck: 1.25 if _goods else 1  # a loading truck runs on with the goods
    lightest: _duty.least_beam + (40 if _goods else 0)
  define:
    inertia(s): (s.width * s.height ** 3 - (s.width - s.web) * (s.height - 2 * s.flange) ** 3) / 12
    sag(section): sling_load * 1000 * _span ** 3 / (48 * 210000 * 2 * inertia(section))
  set:
    _span: width + 2 * (_toe + _steady)  # between the uprights
    sling_load: round((truck * rated_load + empty_mass) * 9.81 / 1000, 1)
    _beam: first(s for s in channels if s.height >= lightest and sag(s) <= _span / 1000)
    sling_beam: _beam.name
    sling_deflection: round(sag(_beam), 2)
  show:
    sling_load: {label: Design load on the sling, unit: kN}
    sling_beam: {label: "Sling beams, in pairs"}
    sling_deflection: {label: Deflection of the sling beams, unit: mm}

- rule: the sling is sized to the cab
  set:
    _upright: first(s for s in channels if s.name == _duty.upright)
    _bearer: first(s for s in channels if s.name == _duty.bearer)
    _gauge: _upright.height + _beam.width  # between the two beams' lines of holes
    _crosshead_width: _upright.height + 2 * _beam.width
    _pad_height: 50
    _pad_centres: floor(0.65 * _side_run, 10)
    _steady: 20  # the pad between an upright and the roof
    _roof_level: >
      _beam.height + _bearer.height + _pad_height + _frames.platform.height + _wall_height + _frames.roof.height
    _tie: {rise: 1200, head_centres: 60, foot_centres: _pad_centres + 140}

- rule: an upright stands on each side
  for_each:
    side: ["left", "right"]
  add:
    upright:
      part: sling_upright
      name: "{side}_upright"
      parent: sling
      tags: {side: side}
      height: _roof_level + 200 + _beam.height
      section: _upright
      beam: _beam
      bolt: _duty.bolt
      tie_level: _beam.height + _bearer.height / 2 + _tie.rise
      tie_centres: _tie.head_centres
      steady_level: _roof_level + 50

- rule: the top of the cab leans on a pad on each upright
  when: {upright: upright}
  add:
    steady: {part: cab_steady, name: "{upright.side}_steady", parent: sling, thickness: _steady}
  connect:
    - {between: [upright, steady], pair: rigid, features: [steady, back]}
    - {between: [steady, "roof/{upright.side}_toe_board"], pair: contact, features: [face, outside]}

- rule: a pair of beams runs under the platform, and another over the roof
  # The parts' own left and right: each pair has one beam as drawn and one turned round.
  for_each:
    assembly, place, turned:
      - ["sling", "front", false]
      - ["sling", "rear", true]
      - ["crosshead", "rear", false]
      - ["crosshead", "front", true]
  add:
    beam:
      part: sling_beam
      name: "{place}_beam"
      parent: "{assembly}"
      ground: not turned
      tags:
        place: place
        middle: >
          "left" if turned else "right"
        ends: _other if turned else dict(left="left", right="right")  # which end lies on each side of the car
      span: _span
      section: _beam
      upright: _upright
      bolt: _duty.bolt

- rule: the beams are bolted to the uprights' flanges
  when: {beam: beam, upright: upright}
  let:
    end: beam.ends[upright.side]
  connect: {between: [beam, upright], pair: rigid, features: ["{end}", "{beam.parent}_{end}"], fasten: "{_duty.bolt}"}

- rule: each corner of the sling has a guide shoe on a plate, and the lower two a safety gear between them
  for_each:
    assembly: ["sling", "crosshead"]
    side: ["left", "right"]
  let:
    is_lower: assembly == "sling"
  add:
    - shoe_plate:
        part: shoe_plate
        name: "{side}_shoe_plate"
        parent: "{assembly}"
        tags: {side: side}
        gauge: _gauge
        reach: _upright.width
    - shoe: {part: guide_shoe, name: "{side}_guide_shoe", parent: "{assembly}", reach: _upright.width}
    - gear:
        if: is_lower
        part: safety_gear
        name: "{side}_safety_gear"
        parent: sling
        reach: _upright.width
        height: _duty.safety_gear
  connect:
    - {if: is_lower, between: [gear, shoe_plate], pair: rigid, features: [base, shoe], fasten: M12}
    - {if: is_lower, between: [shoe, gear], pair: rigid, features: [base, shoe], fasten: M12}
    - {if: not is_lower, between: [shoe, shoe_plate], pair: rigid, features: [base, shoe], fasten: M12}

- rule: a shoe plate is bolted across both beams
  when:
    plate: shoe_plate
    beam: beam where parent == plate.parent
  let:
    end: beam.ends[plate.side]
  connect: {between: [plate, beam], pair: rigid, features: ["{end}", "{end}_plate"], fasten: M12}

- rule: the ropes hold a plate on the crosshead, and the buffer meets one under the sling
  add:
    - middle_plate:
        {part: middle_plate, name: hitch_plate, parent: crosshead, gauge: _gauge, rope_pairs: _duty.rope_pairs}
    - middle_plate: {part: middle_plate, name: buffer_plate, parent: sling, gauge: _gauge}

- rule: a middle plate is bolted across both beams
  when:
    plate: middle_plate
    beam: beam where parent == plate.parent
  connect: {between: [plate, beam], pair: rigid, features: ["{beam.middle}", middle], fasten: M12}

- rule: each rope ends in an anchor
  for_each:
    number: range(1, 2 * _duty.rope_pairs + 1)
  add:
    anchor: {part: rope_anchor, name: "rope_anchor_{number}", parent: crosshead}
  connect: {between: [crosshead/hitch_plate, anchor], pair: insert, features: ["rope_{number}", stud]}

- rule: a bearer lies beside each upright
  when: {upright: upright}
  add:
    platform_bearer:
      part: platform_bearer
      name: "{upright.side}_bearer"
      parent: sling
      tags: {side: upright.side}
      section: _bearer
      gauge: _gauge
      pad_centres: _pad_centres
      tie_centres: _tie.foot_centres

- rule: a bearer is bolted to each beam, and each of its ends has a tie and a pad
  when:
    bearer: platform_bearer
    beam: beam where parent == "sling"
  let:
    end: beam.ends[bearer.side]
    place: "{bearer.side}_{beam.place}"
  add:
    - tie:
        part: sling_tie
        name: "{place}_tie"
        parent: sling
        centres: hypot(_tie.rise, (_tie.foot_centres - _tie.head_centres) / 2)
    - pad: {part: isolation_pad, name: "{place}_pad", parent: sling, height: _pad_height}
  connect:
    - {between: [bearer, beam], pair: rigid, features: ["{end}", "{end}_bearer"], fasten: M12}
    - {between: [tie, "sling/{bearer.side}_upright"], pair: rigid, features: [head, "{end}_tie"], fasten: M12}
    - {between: [tie, bearer], pair: rigid, features: [foot, "{end}_tie"], fasten: M12}
    - {between: [bearer, pad], pair: rigid, features: ["{end}_pad", underside], fasten: M8}
    - {between: ["platform/{bearer.side}_rail", pad], pair: rigid, features: ["{end}_pad", top], fasten: M8}
