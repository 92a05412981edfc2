# What EN 81-20 and EN 81-70 ask of an order. A worked example: check it against the standards before you rely on it.

- rule: the car's area and its passengers
  source: EN 81-20 Tables 6 and 8
  let:
    last: standing_room[-1]
    tabled: max((row.persons for row in standing_room if row.area <= car_area), default=0)
    further: max(0, floor((car_area - last.area) / 0.115))
  set:
    car_area: (width * depth - _facet ** 2) / 1e6
    largest_area: max_area(rated_load)
    persons: min(floor(rated_load / 75), tabled + further)
  show:
    car_area: {label: Car area, unit: m²}
    largest_area: {label: Largest area for the load, unit: m²}
    persons: {label: Persons}

- rule: the car's area suits its rated load
  source: EN 81-20 Table 6
  require: car_area <= largest_area
  else: "{width} × {depth} mm is {car_area:.3f} m², and {rated_load} kg allows {largest_area:.3f} m²."
  change: [depth, width, rated_load]

- rule: the car is high enough
  source: EN 81-20
  require: height >= 2000
  else: "The car is {height} mm high, and the least clear height is 2000 mm."
  change: [height]

- rule: the door is high enough
  source: EN 81-20
  require: door_height >= 2000
  else: "The door is {door_height} mm high, and the least clear height is 2000 mm."
  change: [door_height]

- rule: what the car's accessibility type asks for
  source: EN 81-70
  set:
    _access: accessible_car(accessibility)
    _access_name: f"EN 81-70 type {accessibility[-1]}"

- rule: an accessible car takes a wheelchair
  source: EN 81-70
  require: >
    (width >= _access.width and depth >= _access.depth)
    or (_access.either_way and width >= _access.depth and depth >= _access.width)
  else: "{_access_name} needs at least {_access.width} × {_access.depth} mm, and this car is {width} × {depth} mm."
  change: [width, depth, accessibility]

- rule: an accessible car carries its load
  source: EN 81-70
  require: rated_load >= _access.load
  else: "{_access_name} needs a rated load of at least {_access.load} kg, not {rated_load} kg."
  change: [rated_load, accessibility]

- rule: an accessible car has a wide door
  source: EN 81-70
  require: door_width >= _access.door
  else: "{_access_name} needs a door at least {_access.door} mm wide, not {door_width} mm."
  change: [door_width, accessibility]

- rule: an accessible car has its handrails
  source: EN 81-70
  require: handrails >= _access.handrails
  else: "{_access_name} needs a handrail on at least {_access.handrails} of its walls."
  change: [handrails, accessibility]

- rule: a car in which a wheelchair cannot turn has a mirror
  source: EN 81-70
  require: mirror or not _access.mirror
  else: "{_access_name} needs a mirror, so that a wheelchair user can back out."
  change: [mirror, accessibility]
