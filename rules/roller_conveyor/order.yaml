title: Roller conveyor
aliases: [conveyor, gravity roller conveyor]
fields:
  length: {type: integer, unit: mm, min: 1000, max: 150000, required: true, help: Over the ends of the frames.}
  width: {type: integer, unit: mm, min: 200, max: 1500, required: true, help: Clear between the frames and the guides.}
  height: {type: integer, unit: mm, min: 400, max: 2000, required: true, help: From the floor to the top of the rollers.}
  load: {type: integer, unit: kg, min: 1, max: 1500, default: 50, help: The heaviest item.}
  pitch:
    {type: integer, unit: mm, min: 50, max: 300, aliases: [roller pitch],
     help: "From one roller to the next. If left out 100, or a third of a short item."}
  item_length:
    {type: integer, unit: mm, min: 150, max: 3000,
     help: "The shortest item, along the flow. If left out 600, or three pitches if that is more."}

  guides: {type: choice, choices: [both, left, right, none], default: both, help: Seen along the flow.}
  guide_height: {type: integer, unit: mm, min: 75, max: 250, default: 75, help: Above the rollers.}
  guard: {type: boolean, default: true, help: A tunnel with a hinged hood over the first section.}
  guard_height: {type: integer, unit: mm, min: 100, max: 800, default: 300, help: Clear above the rollers.}
  finish: {type: choice, choices: [blue, grey, green, black], default: blue, help: Of the frames and stands.}
