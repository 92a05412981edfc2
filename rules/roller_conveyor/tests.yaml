# Conveyors that are accepted

- test: a conveyor from its three sizes alone
  order: {length: 3000, width: 600, height: 800}
  values:
    {pitch: 100, rollers: 30, sections: 1, roller_load: 12.5, roller_size: 50 × 1.5, frame_size: 100 × 3,
     leg_length: 615}
  parts: {side_frame: 2, roller_tube: 30, roller_bearing: 60, stand_leg: 4, foot_pad: 4, splice_plate: 0, guide_angle: 2}
  components: [section_1/guard/hood, section_1/infeed_stand/diagonal]

- test: a long conveyor is spliced, and has one guard
  order: {length: 10000, width: 600, height: 800}
  values: {rollers: 100, sections: 4}
  parts: {side_frame: 8, splice_plate: 6, stand_leg: 16, guard_hood: 1}
  components: [section_1/bed/roller_20, section_2/bed/roller_30, section_4/bed/roller_20]

- test: the last roller just fits
  order: {length: 1054, width: 400, height: 600}  # 10 × 100 + 50 + 2 × 2
  values: {rollers: 11}

- test: a short item closes the pitch
  order: {length: 2000, width: 400, height: 600, item_length: 200}
  values: {pitch: 66}

- test: pallets get heavy rollers and a deep frame, on low stands with one tie
  order: {length: 2900, width: 1050, height: 500, load: 1200, item_length: 1200, pitch: 175}  # 1.5 × 1200 / 6
  values: {roller_load: 300, roller_size: 76 × 3, frame_size: 150 × 4, leg_length: 252}
  parts: {stand_tie: 2, flat_brace: 4}

- test: a wide roller is chosen by its sag, not its bearings
  order: {length: 2000, width: 1500, height: 800, load: 240}  # Ø50 would sag 1.83 mm under 60 kg
  values: {roller_load: 60, roller_size: 60 × 2}

- test: a thicker roller needs a deeper frame, even a short one, to clear the knee braces
  order: {length: 1000, width: 600, height: 800, load: 250}  # 20 + 30 + 25 + 30 is over 100
  values: {roller_size: 60 × 2, frame_size: 120 × 3}

- test: one guide and no guard
  order: {length: 2000, width: 400, height: 600, guides: left, guard: false, finish: green}
  parts: {guide_angle: 1, guard_hood: 0}
  components: [section_1/left_guide]

# Conveyors that are refused

- test: an item on two rollers
  order: {length: 3000, width: 600, height: 800, pitch: 150, item_length: 400}
  refused: an item always lies on three rollers
  suggests: {pitch: 133}

- test: too heavy for three rollers
  order: {length: 1500, width: 600, height: 800, load: 1100, pitch: 300}  # 500 × 3 / 1.5
  refused: some roller carries the load
  suggests: {load: 1000}

- test: rollers that would touch
  order: {length: 3000, width: 600, height: 800, pitch: 54}
  refused: the rollers clear each other
  suggests: {pitch: 55}

- test: short, heavy items nose to tail
  order: {length: 3000, width: 600, height: 800, load: 1400, item_length: 500}
  refused: some frame carries the load

- test: too low for its frame
  order: {length: 2900, width: 1050, height: 400, load: 1200, item_length: 1200, pitch: 175}  # 38 − 20 + 150 + 200 + 80
  refused: there is room for the legs
  suggests: {height: 448}

- test: tall and narrow
  order: {length: 3000, width: 300, height: 1500}  # 1500 / 3 − 56
  refused: a tall conveyor is wide enough to stand
  suggests: {width: 444}

- test: a guard down on the guides
  order: {length: 3000, width: 600, height: 800, guide_height: 200, guard_height: 200}
  refused: the hood clears the guides
  suggests: {guard_height: 220}
