# Rollers and frames are the lightest in their tables that carry the load.

- rule: the works' standard sizes
  set:
    _flange: 50        # of frames and legs
    _bolt_line: 28     # from a web to the bolts in its flange
    _frame_top: 20     # above the rollers' axes
    _bolt_row: 30      # from a frame's underside to the bolts in its web
    _longest_section: 3000
    _colour: paint(finish)

- rule: the pitch follows the item
  default:
    pitch: clamp(floor(item_length / 3), 50, 100) if given(item_length) else 100
  set:
    _item: item_length if given(item_length) else max(600, 3 * pitch)

- rule: an item always lies on three rollers
  require: _item >= 3 * pitch
  else: "An item {_item} mm long would tip between rollers {pitch} mm apart. It must lie on three."
  change: [pitch, item_length]

- rule: the lightest roller that carries its share
  define:
    tube_inertia(size): pi / 64 * (size.diameter ** 4 - (size.diameter - 2 * size.wall) ** 4)
    sag(weight, span, inertia): 5 * weight * 9.81 * span ** 3 / (384 * 210000 * inertia)
  set:
    roller_load: 1.5 * load / max(3, floor(_item / pitch))  # no base is flat, so two rollers in three bear
    _fit_rollers: >
      [size for size in roller_sizes
       if size.rating >= roller_load and sag(roller_load, width, tube_inertia(size)) <= width / 1000]
    _roller: first(_fit_rollers, default=roller_sizes[-1])
    roller_size: _roller.name
  show:
    roller_load: {label: Load on one roller, unit: kg}
    roller_size: {label: Roller tube, unit: mm}

- rule: some roller carries the load
  require: len(_fit_rollers) > 0
  else: "{load} kg puts {roller_load:.0f} kg on one roller, which is too much for any that is {width} mm wide."
  change: [load, pitch]

- rule: the rollers clear each other
  require: pitch >= _roller.diameter + 5
  else: "{load} kg needs rollers of Ø{_roller.diameter}, which do not fit at a pitch of {pitch} mm."
  change: [pitch, load]

- rule: the lightest frame that is stiff enough under items nose to tail
  define:
    channel_inertia(size): >
      (_flange * size.depth ** 3 - (_flange - size.thickness) * (size.depth - 2 * size.thickness) ** 3) / 12
  let:
    span: min(length, _longest_section) * 2 / 3
    weight: load * max(1, span / _item) / 2
    least_depth: _frame_top + _roller.diameter / 2 + 25 + _bolt_row  # a brace's corner rises 21 mm above its bolt
  set:
    _fit_frames: >
      [size for size in frame_sizes
       if size.depth >= least_depth and sag(weight, span, channel_inertia(size)) <= span / 1000]
    _frame: first(_fit_frames, default=frame_sizes[-1])
    frame_size: _frame.name
  show:
    frame_size: {label: Side frame, unit: mm}

- rule: some frame carries the load
  require: len(_fit_frames) > 0
  else: "Items of {load} kg, one every {_item} mm, would bend the deepest frame too far."
  change: [load, item_length]
