# A combined-cycle plant's output from four sensors (UCI; Tüfekci and Kaya), by ridge regression.
#
#   tripcast fit Folds5x2_pp.csv --config examples/power-plant.yaml
#
# A grid:         --penalty 0.01,0.02,0.03,0.04,0.05,0.06,0.07,0.08,0.09,0.1
# A tree:         --algorithm tree --depth 2,3
# Boosted trees:  --algorithm boosted --trees 120 --depth 2,3

label: PE
feature: [AT, V, AP, RH]

split: random
test-size: 0.2

algorithm: linear
penalty: 0.1
