# The main dimensions of the arrangement drawing, which measures them on the model.

- rule: the drawing shows the ordered sizes
  let:
    right_frame: "section_1/bed/right_frame"
  dimension:
    - {label: Length, axis: x, between: [{at: min}, {at: max}]}
    - label: Between frames
      axis: y
      between: [{component: right_frame, at: max}, {component: section_1/bed/left_frame, at: min}]
    - label: Top of rollers
      axis: z
      between: [{at: min}, {component: section_1/bed/roller_1/tube, at: max}]
    - label: Pitch
      axis: x
      between: [{component: right_frame, at: roller_1}, {component: right_frame, at: roller_2}]

- rule: the drawing shows the room that the conveyor needs
  dimension:
    - {label: Overall width, axis: y, between: [{at: min}, {at: max}]}
    - {label: Overall height, axis: z, between: [{at: min}, {at: max}]}
