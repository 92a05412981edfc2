# The main dimensions of the arrangement drawing, which measures them on the model.

- rule: the drawing shows the clear inside
  dimension:
    - label: Clear width
      axis: x
      between: [{component: cab/left_wall/panel_1, at: max}, {component: cab/right_wall/panel_1, at: min}]
    - label: Clear depth
      axis: y
      between:
        - {component: cab/front_wall/header, at: max}
        - {component: "cab/rear_wall/{'header' if _through else 'panel_1'}", at: min}
    - label: Clear height
      axis: z
      between: [{component: platform/floor_1, at: max}, {component: roof/ceiling_1, at: min}]

- rule: the drawing shows the entrance
  when: {wall: wall where side == "front"}
  dimension:
    - label: Door width
      axis: x
      between:
        - {component: "cab/front_wall/return_{wall.doorway}", at: max}
        - {component: "cab/front_wall/return_{wall.doorway - 1}", at: min}
    - label: Door height
      axis: z
      between: [{component: platform/floor_1, at: max}, {component: cab/front_wall/header, at: min}]

- rule: the drawing shows the room that the car needs
  dimension:
    - {label: Over guide shoes, axis: x, between: [{component: sling, at: min}, {component: sling, at: max}]}
    - {label: Overall depth, axis: y, between: [{at: min}, {at: max}]}
    - {label: Overall height, axis: z, between: [{at: min}, {at: max}]}
