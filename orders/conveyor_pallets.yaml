id: R-2002
product: roller_conveyor
customer: Example Logistics
length: 7250
width: 1050
height: 500
load: 1200
item_length: 1200
pitch: 175
guard: false
guide_height: 100
finish: grey
