id: E-1001
product: elevator_car
customer: Example Lifts
car_type: passenger
rated_load: 630
width: 1100
depth: 1400
height: 2200
door_type: centre
door_width: 800
door_height: 2000
entrances: front
handrails: 3
shaft_gap: 400
