id: R-2001
product: roller_conveyor
customer: Example Logistics
length: 4500
width: 600
height: 800
load: 50
pitch: 100
