title: Elevator car
aliases: [lift car]
fields:
  car_type:
    type: choice
    choices: [passenger, goods, panoramic]
    choice_aliases: {goods: [freight], panoramic: [scenic, observation]}
    default: passenger
  rated_load: {type: integer, unit: kg, min: 225, max: 5000, required: true, aliases: [load, capacity, rated capacity]}
  width:
    {type: integer, unit: mm, min: 600, max: 3600, required: true, aliases: [car width, cab width, inside width, clear width],
     help: "Clear inside, between the wall faces."}
  depth:
    {type: integer, unit: mm, min: 600, max: 5500, required: true, aliases: [car depth, cab depth, inside depth, clear depth],
     help: "Clear inside, between the wall faces."}
  height:
    {type: integer, unit: mm, min: 1000, max: 3600, aliases: [car height, cab height, inside height, clear height],
     help: "From the finished floor to the underside of the ceiling. At least 2000."}

  door_type:
    type: choice
    choices: [centre, side, centre4]
    choice_aliases:
      {centre: [centre opening, central, central opening], side: [side opening, telescopic],
       centre4: [four-leaf centre]}
    help: Two leaves from the centre, two telescopic leaves to one side, or four from the centre.
  door_width: {type: integer, unit: mm, min: 400, max: 4000, help: "Clear opening, from 600 up to the car's width."}
  door_height: {type: integer, unit: mm, min: 1000, max: 3600, help: "Clear opening, from 2000 up to the car's height."}
  door_hand:
    type: choice
    choices: [left, right]
    default: left
    help: Which way a side door opens, seen from the front landing.
  entrances:
    type: choice
    choices: [front, through]
    choice_aliases: {front: [single], through: [front and rear]}
    default: front

  accessibility:
    type: choice
    choices: [none, type_1, type_2, type_3, type_4, type_5]
    choice_aliases: {type_1: ["1"], type_2: ["2"], type_3: ["3"], type_4: ["4"], type_5: ["5"]}
    default: none
    help: The EN 81-70 type that the car must meet.
  handrails:
    type: integer
    min: 0
    max: 3
    help: "On how many walls: first the operating panel's, then the one opposite, then the rear. Glass always has one."
  mirror: {type: boolean, help: "On the rear wall, or else opposite the operating panel."}

  glass_walls:
    type: choice
    choices: [none, rear, left, right, sides, left_and_rear, right_and_rear, all]
    help: For a panoramic car. Left and right are as seen from the front landing.
  rear_shape: {type: choice, choices: [flat, faceted], default: flat, help: Only a panoramic car can be faceted.}
  wall_finish: {type: choice, choices: [brushed_steel, bronze_steel, galvanised, white, grey, blue]}
  floor_finish: {type: choice, choices: [vinyl, rubber, granite, chequer_plate]}

  shaft_gap:
    {type: integer, unit: mm, min: 0, max: 3000, default: 250,
     help: "The widest gap from the roof's edge to the shaft wall. Over 300, the roof gets a balustrade."}
  trap_door: {type: boolean, default: false, help: "An emergency trap door of 500 × 400 in the roof."}
