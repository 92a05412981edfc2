# What an order gets when it gives only its load, width and depth.

- rule: the kind of car
  set:
    _goods: car_type == "goods"
    _panoramic: car_type == "panoramic"
    _through: entrances == "through"
    _faceted: rear_shape == "faceted"

- rule: the ceiling is 200 above the door
  default:
    door_height: 2000
    height: clamp(door_height + 200, 2300 if _goods else 2200, 3600)
  show:
    height: {label: Clear height, unit: mm}
    door_height: {label: Door height, unit: mm}

- rule: a car for people has the usual door for its width
  if: not _goods
  default:
    door_type: usual_door(width).type
    door_width: max(usual_door(width).width, _access.door)

- rule: a goods car has a door nearly as wide as itself
  if: _goods
  default:
    door_type: >
      "centre4" if door_width >= 1400 else "side"
    door_width: max(floor(width - 200, 100), 600, _access.door)

- rule: the usual fittings and finishes
  default:
    handrails: max(0 if _goods else 1, _access.handrails)
    mirror: _access.mirror or (car_type == "passenger" and _mirror_wall != none)
    wall_finish: >
      "galvanised" if _goods else "brushed_steel"
    floor_finish: >
      "chequer_plate" if _goods else "granite" if _panoramic else "vinyl"
    glass_walls: >
      "none" if not _panoramic else "sides" if _through else "all"
