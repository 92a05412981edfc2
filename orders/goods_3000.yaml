id: E-1003
product: elevator_car
customer: Example Warehousing
car_type: goods
rated_load: 3000
width: 2200
depth: 2500
height: 2400
door_type: centre4
door_width: 1800
door_height: 2200
shaft_gap: 600
trap_door: true
