# What `paper` leaves out: negative and rising prices, deep fades, unequal utilities, a limited
# interference range, and overrides on nodes and links.
format: easyo-scenario/1
name: market
slots: 100000
seed: 1
control: {v: 200, utility_weight: 0.6, cost_scale: 0.5, delta: 2, rules: guarded}
radio: {noise: 5.0e-13, processing_gain: 100, path_loss_exponent: 4, max_rate: 2, interference_range: 1500, fading: {rayleigh: {mean: 1, max: 6}}}
defaults:
  node:
    harvest: {table: {values: [0, 0.3, 1.5], weights: [5, 3, 2]}}
    price: {uniform: [-0.5, 3]}
    price_slope: 0.4
    initial_energy: full
nodes:
  - {id: gate, at: [0, 0], supply: grid, price_slope: 0}
  - {id: barn, at: [650, 80], supply: mixed}
  - {id: pond, at: [1300, -40], supply: harvest}
  - {id: well, at: [60, 700], supply: mixed, noise: 2.0e-12}
  - {id: mast, at: [720, 760], supply: grid, max_power: 4}
  - {id: ridge, at: [1380, 690], supply: mixed, initial_energy: 20}
flows:
  - {source: gate, sink: ridge, utility: {weight: 1.5, alpha: 2}}
  - {source: pond, sink: well, utility: {weight: 1, alpha: 0.5}}
  - {source: ridge, sink: barn, max_rate: 1.5, sensing_energy: 0.3}
links:
  - {from: gate, to: barn, channel: 1}
  - {from: gate, to: well, channel: 2}
  - {from: barn, to: gate, channel: 3}
  - {from: barn, to: pond, channel: 2}
  - {from: barn, to: mast, channel: 4}
  - {from: pond, to: barn, channel: 3}
  - {from: pond, to: ridge, channel: 1}
  - {from: well, to: mast, channel: 1}
  - {from: mast, to: barn, channel: 2}
  - {from: mast, to: well, channel: 4}
  - {from: mast, to: ridge, channel: 3, processing_gain: 250}
  - {from: ridge, to: pond, channel: 4}
  - {from: ridge, to: mast, channel: 2}
