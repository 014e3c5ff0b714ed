# The network of `weak-signal` under Shannon capacity and the lean rules.
format: easyo-scenario/1
name: shannon-lean
slots: 100000
seed: 1
control: {v: 100, utility_weight: 0.6, cost_scale: 0.5, delta: 2, rules: lean}
radio: {capacity: shannon, noise: 5.0e-13, processing_gain: 100, path_loss_exponent: 4, max_rate: 2, fading: {uniform: [0.9, 1.1]}}
defaults:
  node: {max_power: 2, receive_energy: 0.05, max_purchase: 2, harvest: {uniform: [0, 2]}, price: {uniform: [0.5, 1]}}
  flow: {max_rate: 3, sensing_energy: 0.1}
nodes:
  - {id: 1, at: [978.9, 561.0], supply: grid}
  - {id: 2, at: [3211.0, 144.2], supply: harvest}
  - {id: 3, at: [5053.9, 430.4], supply: mixed}
  - {id: 4, at: [7442.2, 234.9], supply: harvest}
  - {id: 5, at: [9709.7, 592.5], supply: grid}
  - {id: 6, at: [939.3, 2727.9], supply: mixed}
  - {id: 7, at: [2682.7, 3029.7], supply: harvest}
  - {id: 8, at: [5418.7, 2623.9], supply: grid}
  - {id: 9, at: [7603.9, 3165.3], supply: mixed}
  - {id: 10, at: [9038.0, 2855.4], supply: harvest}
  - {id: 11, at: [748.3, 5378.6], supply: grid}
  - {id: 12, at: [2910.4, 4595.1], supply: mixed}
  - {id: 13, at: [4947.9, 4943.8], supply: mixed}
  - {id: 14, at: [7150.2, 5393.9], supply: harvest}
  - {id: 15, at: [9204.7, 4682.6], supply: mixed}
  - {id: 16, at: [571.4, 7286.7], supply: harvest}
  - {id: 17, at: [3175.1, 7229.4], supply: grid}
  - {id: 18, at: [4725.3, 7566.0], supply: harvest}
  - {id: 19, at: [7142.0, 7320.2], supply: mixed}
  - {id: 20, at: [9326.8, 6876.0], supply: grid}
flows:
  - {source: 1, sink: 13}
  - {source: 5, sink: 12}
  - {source: 20, sink: 7}
  - {source: 11, sink: 9}
  - {source: 8, sink: 17}
  - {source: 16, sink: 14}
links:
  - {from: 1, to: 2, channel: 12}
  - {from: 1, to: 6, channel: 2}
  - {from: 1, to: 7, channel: 3}
  - {from: 2, to: 1, channel: 8}
  - {from: 2, to: 3, channel: 5}
  - {from: 2, to: 7, channel: 6}
  - {from: 3, to: 2, channel: 7}
  - {from: 3, to: 4, channel: 11}
  - {from: 3, to: 8, channel: 9}
  - {from: 4, to: 3, channel: 10}
  - {from: 4, to: 5, channel: 4}
  - {from: 4, to: 9, channel: 12}
  - {from: 4, to: 10, channel: 13}
  - {from: 5, to: 4, channel: 14}
  - {from: 5, to: 10, channel: 2}
  - {from: 6, to: 1, channel: 7}
  - {from: 6, to: 7, channel: 11}
  - {from: 6, to: 11, channel: 5}
  - {from: 6, to: 12, channel: 12}
  - {from: 7, to: 1, channel: 10}
  - {from: 7, to: 2, channel: 14}
  - {from: 7, to: 6, channel: 8}
  - {from: 7, to: 8, channel: 1}
  - {from: 7, to: 12, channel: 5}
  - {from: 7, to: 13, channel: 7}
  - {from: 8, to: 3, channel: 2}
  - {from: 8, to: 7, channel: 4}
  - {from: 8, to: 9, channel: 8}
  - {from: 8, to: 13, channel: 11}
  - {from: 9, to: 4, channel: 3}
  - {from: 9, to: 8, channel: 6}
  - {from: 9, to: 10, channel: 5}
  - {from: 9, to: 14, channel: 10}
  - {from: 9, to: 15, channel: 4}
  - {from: 10, to: 4, channel: 1}
  - {from: 10, to: 5, channel: 9}
  - {from: 10, to: 9, channel: 7}
  - {from: 10, to: 15, channel: 14}
  - {from: 11, to: 6, channel: 13}
  - {from: 11, to: 12, channel: 2}
  - {from: 11, to: 16, channel: 14}
  - {from: 11, to: 17, channel: 11}
  - {from: 12, to: 6, channel: 9}
  - {from: 12, to: 7, channel: 13}
  - {from: 12, to: 11, channel: 8}
  - {from: 12, to: 13, channel: 14}
  - {from: 12, to: 17, channel: 10}
  - {from: 13, to: 7, channel: 3}
  - {from: 13, to: 8, channel: 13}
  - {from: 13, to: 12, channel: 4}
  - {from: 13, to: 14, channel: 8}
  - {from: 13, to: 17, channel: 5}
  - {from: 13, to: 18, channel: 9}
  - {from: 14, to: 9, channel: 2}
  - {from: 14, to: 13, channel: 6}
  - {from: 14, to: 15, channel: 5}
  - {from: 14, to: 19, channel: 3}
  - {from: 14, to: 20, channel: 1}
  - {from: 15, to: 9, channel: 11}
  - {from: 15, to: 10, channel: 8}
  - {from: 15, to: 14, channel: 7}
  - {from: 15, to: 20, channel: 9}
  - {from: 16, to: 11, channel: 1}
  - {from: 16, to: 17, channel: 7}
  - {from: 17, to: 11, channel: 4}
  - {from: 17, to: 12, channel: 6}
  - {from: 17, to: 13, channel: 12}
  - {from: 17, to: 16, channel: 3}
  - {from: 17, to: 18, channel: 1}
  - {from: 18, to: 13, channel: 12}
  - {from: 18, to: 17, channel: 2}
  - {from: 18, to: 19, channel: 13}
  - {from: 19, to: 14, channel: 14}
  - {from: 19, to: 18, channel: 11}
  - {from: 19, to: 20, channel: 4}
  - {from: 20, to: 14, channel: 12}
  - {from: 20, to: 15, channel: 2}
  - {from: 20, to: 19, channel: 10}
