format: easyo-scenario/1
slots: 200
control: {v: 20}
radio: {fading: 1}
nodes:
  - {id: a, at: [0, 0], initial_energy: full, battery: 40}
  - {id: b, at: [300, 0], initial_energy: full}
links:
  - {from: a, to: b}
flows:
  - {source: a, sink: b}
