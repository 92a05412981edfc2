id: E-1004
product: elevator_car
customer: Example Hotels
car_type: panoramic
rated_load: 1000
width: 1500
depth: 1700
height: 2400
door_type: centre
door_width: 900
door_height: 2100
glass_walls: all
rear_shape: faceted
wall_finish: bronze_steel
