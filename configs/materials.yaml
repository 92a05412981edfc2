# Density in kg/m³. The colour is that of parts which give none of their own.
steel: {density: 7850, colour: "#8d949b"}
galvanised_steel: {density: 7850, colour: "#aeb6bc"}
stainless_steel: {density: 7900, colour: "#c6cacd"}
cast_iron: {density: 7200, colour: "#55595e"}
aluminium: {density: 2700, colour: "#d3d7db"}
brass: {density: 8500, colour: "#c9a84c"}
bronze: {density: 8800, colour: "#b0793f"}
glass: {density: 2500, colour: "#a9d6e0", opacity: 0.3}
mirror_glass: {density: 2500, colour: "#dcebf2"}
rubber: {density: 1200, colour: "#2b2b2d"}
nylon: {density: 1140, colour: "#e8e3d3"}
plastic: {density: 1050, colour: "#3a3d42"}
polycarbonate: {density: 1200, colour: "#f4f6f2"}
vinyl: {density: 1400, colour: "#5d6470"}
granite: {density: 2700, colour: "#6f6a68"}
plywood: {density: 650, colour: "#c9a56f"}
chequer_plate: {density: 8300, colour: "#7b8288"}  # steel, with the raised pattern counted in
