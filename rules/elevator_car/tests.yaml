# Cars that are accepted

- test: a 630 kg car from its load, width and depth alone
  order: {rated_load: 630, width: 1100, depth: 1400}
  values:
    {car_area: 1.54, largest_area: 1.66, persons: 8, height: 2200, door_type: centre, door_width: 800,
     door_height: 2000, wall_thickness: 1.3, sling_beam: UPE 160, balustrade_height: 0}
  parts: {wall_panel: 8, corner_post: 2, return_panel: 2, door_leaf: 2, handrail: 1, guide_shoe: 4, isolation_pad: 4}
  components: [cab/right_wall/operating_panel, cab/rear_wall/mirror_1, front_sill/apron]

- test: the limit itself passes, between two rows of the table
  order: {rated_load: 700, width: 1200, depth: 1500}  # 1.75 + 0.15 × 25 / 75 = 1.80
  values: {car_area: 1.8, largest_area: 1.8, persons: 9}

- test: a small car gets fewer persons, not a refusal
  order: {rated_load: 1000, width: 1100, depth: 1400}
  values: {persons: 8}

- test: beyond the table, each further person needs 0.115 m²
  order: {rated_load: 2500, width: 2000, depth: 2000}  # 20 + floor((4.00 − 3.13) / 0.115)
  values: {persons: 27}

- test: a tall car has thicker walls
  order: {rated_load: 630, width: 1100, depth: 1400, height: 2301}
  values: {wall_thickness: 1.5}

- test: a bed lift with two side doors
  order:
    {rated_load: 1600, width: 1400, depth: 2400, door_type: side, door_width: 1300, door_hand: right,
     entrances: through}
  values: {persons: 21, door_travel: 1320}
  parts: {wall_panel: 8, corner_post: 0, door_leaf: 4, door_apron: 2, flooring: 3}
  components: [cab/left_wall/operating_panel, cab/right_wall/mirror_1]

- test: a wide return is split like a wall
  order: {rated_load: 1600, width: 2400, depth: 1400, door_type: side, door_width: 900}  # 1450 + 80 in three
  parts: {return_panel: 4}

- test: a goods car with a trap door, in a wide shaft
  order: {car_type: goods, rated_load: 3000, width: 2200, depth: 2500, shaft_gap: 501, trap_door: true}
  values:
    {largest_area: 5.8, persons: 40, door_type: centre4, door_width: 2000, floor_finish: chequer_plate,
     sling_beam: UPE 240, balustrade_height: 1100}
  parts: {bump_rail: 6, handrail: 0, wall_mirror: 0, door_leaf: 4, trap_lid: 1, balustrade_post: 12}

- test: deflection picks the beams of a wide car
  # 94.7 kN on 3740 mm needs 65.7e6 mm⁴ in each beam. UPE 270 has 50.7e6, and UPE 300 has 75.9e6.
  order: {car_type: goods, rated_load: 5000, width: 3600, depth: 2500}
  values: {sling_load: 94.7, sling_beam: UPE 300}

- test: the lower balustrade
  order: {rated_load: 630, width: 1100, depth: 1400, shaft_gap: 301}
  values: {balustrade_height: 700}

- test: a panoramic car with a faceted rear
  order: {car_type: panoramic, rated_load: 1000, width: 1500, depth: 1700, rear_shape: faceted}
  values: {car_area: 2.3736, persons: 13}  # less two corners of 420 × 420 / 2
  parts: {corner_post: 4, wall_panel: 9, glass_pane: 16, handrail: 5}

- test: glass on one chosen wall
  order: {car_type: panoramic, rated_load: 630, width: 1100, depth: 1400, glass_walls: left}
  parts: {glass_pane: 6, handrail: 2}
  components: [cab/left_wall/panel_1_pane_1, cab/left_wall/handrail]

- test: an accessibility type brings its door and handrails
  order: {rated_load: 1275, width: 1400, depth: 2000, accessibility: type_5}
  values: {door_width: 1100, handrails: 2}

# Cars that the standards refuse

- test: too large for its load
  order: {rated_load: 630, width: 1100, depth: 1600}
  refused: the car's area suits its rated load
  suggests: {depth: 1509}

- test: too low
  order: {rated_load: 630, width: 1100, depth: 1400, height: 1999}
  refused: the car is high enough
  suggests: {height: 2000}

- test: too low a door
  order: {rated_load: 630, width: 1100, depth: 1400, door_height: 1900}
  refused: the door is high enough
  suggests: {door_height: 2000}

- test: too small and too light for type 2
  order: {rated_load: 525, width: 1100, depth: 1300, accessibility: type_2}
  refused: [an accessible car takes a wheelchair, an accessible car carries its load]

- test: type 2 without its door, handrail and mirror
  order:
    {rated_load: 630, width: 1100, depth: 1400, accessibility: type_2, door_width: 800, handrails: 0, mirror: false}
  refused:
    - an accessible car has a wide door
    - an accessible car has its handrails
    - a car in which a wheelchair cannot turn has a mirror

# Cars that this design cannot be built as

- test: a door wider than the car
  order: {rated_load: 630, width: 1100, depth: 1400, door_width: 1200}
  refused: the door fits the car's width
  suggests: {door_width: 1100}

- test: too narrow a door
  order: {rated_load: 630, width: 1100, depth: 1400, door_width: 599}
  refused: the door is wide enough to make

- test: two leaves for a very wide door
  order: {car_type: goods, rated_load: 5000, width: 3200, depth: 2500, door_type: centre, door_width: 3000}
  refused: the door's leaves are narrow enough to make
  suggests: {door_type: centre4}

- test: a door higher than the car
  order: {rated_load: 630, width: 1100, depth: 1400, height: 2200, door_height: 2201}
  refused: the door fits the car's height
  suggests: {door_height: 2200}

- test: a passenger car with glass and facets
  order: {rated_load: 630, width: 1100, depth: 1400, glass_walls: left, rear_shape: faceted}
  refused: [only a panoramic car has glass walls, a faceted rear is for a panoramic car with one entrance]

- test: a panoramic car without glass
  order: {car_type: panoramic, rated_load: 630, width: 1100, depth: 1400, glass_walls: none}
  refused: a panoramic car has a glass wall

- test: glass in place of a rear entrance
  order: {car_type: panoramic, rated_load: 630, width: 1100, depth: 1400, entrances: through, glass_walls: rear}
  refused: a rear entrance is not glazed

- test: facets in a narrow car
  order: {car_type: panoramic, rated_load: 450, width: 900, depth: 1200, rear_shape: faceted}
  refused: a faceted rear has room for its facets

- test: a mirror in a glass car
  order: {car_type: panoramic, rated_load: 630, width: 1100, depth: 1400, mirror: true}
  refused: a mirror has a steel wall to hang on

- test: a trap door in a small car
  order: {rated_load: 320, width: 850, depth: 1000, trap_door: true}
  refused: [a trap door fits between the lights, a trap door opens behind the crosshead]
