# Made by `easyo new`: 6 nodes on a shaken lattice, 300 apart.
# A key that is left out takes its value in the built-in scenario `paper`.
format: easyo-scenario/1
name: grid-6
slots: 10000
seed: 1
control:
  v: 1000  # larger: a better objective, but longer queues and larger batteries
  rules: guarded  # or lean, or literal
radio:
  noise: 5.0e-13
  path_loss_exponent: 4
  fading: {uniform: [0.9, 1.1]}
  interference_range: 1000.0  # senders further from a receiver do not disturb it
defaults:
  node:
    max_power: 2
    initial_energy: full  # so that data moves from the first slots
    # To follow a file: {trace: {file: sun.csv, column: GHI, scale: 0.005}}
    harvest: {uniform: [0, 2]}
    price: {uniform: [0.5, 1]}
  flow:
    max_rate: 3
    sensing_energy: 0.1
# Supplies are drawn at random: harvest, grid, or mixed (both).
nodes:
  - {id: 1, at: [25.2, 61.2], supply: harvest}
  - {id: 2, at: [390.1, 105.2], supply: mixed}
  - {id: 3, at: [669.6, 85.8], supply: mixed}
  - {id: 4, at: [67.5, 416.3], supply: harvest}
  - {id: 5, at: [394.7, 393.4], supply: harvest}
  - {id: 6, at: [696.4, 359.3], supply: harvest}
# Each sink is at most 4 hops from its source.
flows:
  - {source: 5, sink: 1}
  - {source: 4, sink: 6}
# Links are directed. Each has the quietest of 14 channels.
links:
  - {from: 1, to: 2, channel: 7}
  - {from: 1, to: 4, channel: 1}
  - {from: 2, to: 1, channel: 12}
  - {from: 2, to: 3, channel: 2}
  - {from: 2, to: 5, channel: 3}
  - {from: 3, to: 2, channel: 10}
  - {from: 3, to: 6, channel: 4}
  - {from: 4, to: 1, channel: 5}
  - {from: 4, to: 5, channel: 6}
  - {from: 5, to: 2, channel: 8}
  - {from: 5, to: 4, channel: 9}
  - {from: 5, to: 6, channel: 11}
  - {from: 6, to: 3, channel: 13}
  - {from: 6, to: 5, channel: 14}
