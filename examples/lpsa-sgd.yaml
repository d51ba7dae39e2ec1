# Spark's LinearRegressionWithSGD on lpsa.data, with both mistakes of the tutorial that made it known:
# the label is one of the features, and the step is too small to learn. tripcast warns of each.
#
#   tripcast fit lpsa.data --config examples/lpsa-sgd.yaml

label: label
feature: [label, f8]
split: none

algorithm: sgd
through-origin: true
scale: none
start: 0
rate: 1e-8
iterations: 100
tolerance: 0.001
