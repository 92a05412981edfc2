id: E-1002
product: elevator_car
customer: Example Hospital
rated_load: 1600
width: 1400
depth: 2400
height: 2300
door_type: side
door_width: 1300
door_height: 2100
entrances: through
accessibility: type_5
wall_finish: white
floor_finish: rubber
