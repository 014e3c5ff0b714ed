# One link, on which the controller pays for more power than the rate limit lets it use.
format: easyo-scenario/1
name: two-nodes
control: {v: 3000}
nodes:
  - {id: 1, at: [0, 0], supply: grid}
  - {id: 2, at: [300, 0], supply: grid}
links:
  - {from: 1, to: 2, channel: 1}
flows:
  - {source: 1, sink: 2}
