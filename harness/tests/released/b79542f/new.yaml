# Made by `easyo new`: 3 nodes from rssi.csv.
# - column `rssi` read as dBm received from a sender at 0 dBm
# - the transmit power is assumed to be 0 dBm (set --transmit-dbm), and the noise is assumed to be -100 dBm (set --noise-dbm)
# A key that is left out takes its value in the built-in scenario `paper`.
format: easyo-scenario/1
name: rssi
slots: 10000
seed: 1
control:
  v: 100  # larger: energy is dearer, and far nodes wait longer for their first delivery
  rules: lean  # under the other rules, data travels only a few hops
  queues: sink  # one queue at each node, and not one for each flow
defaults:
  node:
    max_power: 1.0  # mW: 0 dBm
    battery: 4.8  # small, so that the price of energy soon settles
    initial_energy: full  # so that data moves from the first slots
    # To follow a file: {trace: {file: sun.csv, column: GHI, scale: 0.005}}
    harvest: {uniform: [0, 2]}
    price: {uniform: [0.5, 1]}
  flow:
    max_rate: 0.5  # small, so that near nodes leave room for far ones
    sensing_energy: 0.1
# Supplies are drawn at random: harvest, grid, or mixed (both).
nodes:
  - {id: a, supply: harvest}
  - {id: b, supply: mixed}
  - {id: c, supply: mixed}
# Every flow goes to one central node.
flows:
  - {source: b, sink: a}
  - {source: c, sink: a}
# Links are directed. Each has the quietest of 14 channels.
links:
  - {from: a, to: b, channel: 7}
  - {from: a, to: c, channel: 1}
  - {from: b, to: a, channel: 12}
  - {from: b, to: c, channel: 2}
  - {from: c, to: a, channel: 10}
  - {from: c, to: b, channel: 3}
radio:
  noise: 1e-10  # mW: -100 dBm, where a node does not give its own
  processing_gain: 8  # assumed: that of IEEE 802.15.4 at 2.4 GHz
  fading: {uniform: [0.9, 1.1]}
  gains:
    unit: db
    table:  # sender, receiver, gain; a pair that is not listed has no gain
      - [a, b, -70]
      - [a, c, -92]
      - [b, a, -71]
      - [b, c, -75]
      - [c, a, -93]
      - [c, b, -74]
