# SAMPLE PRICES: round figures that show how costing works. They are no supplier's, and not for quoting.
# Put in your own and set `sample` to false. A price that is left out is flagged, and never taken as zero.
sample: true
currency: EUR

materials: # for a kilogram of stock
  steel: {sheet: 1.10, profile: 1.30, machined: 1.40}
  galvanised_steel: {sheet: 1.40, profile: 1.70, machined: 1.80}
  stainless_steel: {sheet: 4.50, profile: 5.50, machined: 6.00}
  chequer_plate: {sheet: 1.50}
  aluminium: {sheet: 5.00, profile: 6.00, machined: 6.50}
  brass: {sheet: 11.00, profile: 11.00, machined: 10.00}
  nylon: {sheet: 12.00, profile: 12.00, machined: 12.00}
  plastic: {sheet: 6.00, profile: 7.00, machined: 7.00}
  polycarbonate: {sheet: 9.00}
  plywood: {sheet: 2.50}

cutting:
  sheet: # for a metre of outline, up to each thickness in mm
    steel: {3: 0.60, 6: 1.10, 12: 2.40, 25: 6.00}
    galvanised_steel: {3: 0.70, 6: 1.20, 12: 2.60}
    stainless_steel: {2: 0.80, 4: 1.50, 10: 4.00}
    chequer_plate: {6: 1.40, 12: 2.80}
    aluminium: {3: 0.80, 6: 1.60, 12: 3.50}
    brass: {3: 1.50}
    nylon: {25: 1.00}
    plastic: {25: 1.00}
    polycarbonate: {12: 1.00}
    plywood: {25: 0.80}
  pierce: 0.05 # for each closed outline of a blank
  saw: {500: 1.00, 2500: 2.00, 10000: 5.00, 50000: 15.00} # for a cut, up to each section in mm²
  hole: 0.60 # drilled
  thread: 0.80
  machining: 3.00 # for any other step, slot, pocket, groove or chamfer

bends: {1000: 0.80, 2500: 1.60, 4000: 3.00} # for a bend, up to each length in mm

bought_in: # by part number or part name: a price each, or terms that add up
  hex_bolt: {each: 0.03, per_kg: 5.00}
  hex_nut: {each: 0.01, per_kg: 6.00}
  washer: {each: 0.01, per_kg: 5.00}

  bump_rail: {per_metre: 18.00}
  cab_steady: 6.00
  door_coupler: 85.00
  door_drive: {each: 480.00, per_metre: 20.00}
  door_gib: 1.50
  door_hanger: 38.00
  door_operator: {each: 90.00, per_metre: 110.00}
  downlight: 14.00
  flooring:
    - {when: {material: granite}, per_kg: 3.00}
    - {per_kg: 8.00}
  glass_pane: {each: 40.00, per_kg: 6.00}
  guide_shoe: 45.00
  handrail: {each: 25.00, per_metre: 35.00}
  isolation_pad: 7.00
  operating_panel: 420.00
  rail_corner: 9.00
  rope_anchor: 16.00
  safety_gear: {each: 150.00, per_kg: 12.00}
  trap_hinge: 5.00
  trap_lid: 60.00
  wall_mirror: {each: 10.00, per_kg: 7.00}

  foot_pad: 4.00
  foot_stem: 5.00
  roller_bearing: {each: 1.20, per_kg: 10.00}
