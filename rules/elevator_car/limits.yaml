# What this design cannot be built as. Every order that passes these and standards.yaml can be.

- rule: the door fits the car's width
  require: door_width <= width
  else: "The door is {door_width} mm wide, and the car only {width} mm."
  change: [door_width, width]

- rule: the door is wide enough to make
  require: door_width >= 600
  else: "The door is {door_width} mm wide, and the narrowest that is made is 600 mm."
  change: [door_width]

- rule: the door's leaves are narrow enough to make
  if: door_width <= width
  require: _leaf_width <= 1400
  else: "A {door_type} door {door_width} mm wide has leaves of {ceil(_leaf_width)} mm, and the widest is 1400 mm."
  change: [door_type, door_width]

- rule: the door fits the car's height
  if: height >= 2000
  require: door_height <= height
  else: "The door is {door_height} mm high, and the car only {height} mm."
  change: [door_height, height]

- rule: only a panoramic car has glass walls
  if: not _panoramic
  require: glass_walls == "none"
  else: "A {car_type} car has steel walls. Glass walls make it a panoramic car."
  change: [car_type, glass_walls]

- rule: a panoramic car has a glass wall
  if: _panoramic
  require: glass_walls != "none"
  else: "A panoramic car needs at least one glass wall."
  change: [glass_walls, car_type]

- rule: a rear entrance is not glazed
  if: _through
  require: glass_walls not in ["rear", "left_and_rear", "right_and_rear"]
  else: "A through car has an entrance at the rear, so only its side walls can be glass."
  change: [glass_walls, entrances]

- rule: a faceted rear is for a panoramic car with one entrance
  if: _faceted
  require: _panoramic and not _through
  else: "Only a panoramic car with a single entrance can have a faceted rear."
  change: [rear_shape]

- rule: a faceted rear has room for its facets
  if: _faceted
  require: min(width, depth) >= 1000
  else: "A faceted rear needs a car of at least 1000 × 1000 mm, and this one is {width} × {depth} mm."
  change: [rear_shape, width, depth]

- rule: a mirror has a steel wall to hang on
  if: mirror
  require: _mirror_wall != none
  else: "The mirror needs a steel wall at the rear or on the {_opposite_wall}, and this car has neither."
  change: [glass_walls, mirror]

- rule: a trap door fits between the lights
  if: trap_door
  require: width >= 900
  else: "A trap door needs a car at least 900 mm wide, and this one is {width} mm."
  change: [trap_door, width]

- rule: a trap door opens behind the crosshead
  if: trap_door
  let:
    room: depth - _side_run / 2 - _crosshead_width / 2
  require: room >= 560
  else: "A trap door needs 560 mm of roof behind the crosshead, and this car has {floor(room)} mm."
  change: [depth, trap_door]
