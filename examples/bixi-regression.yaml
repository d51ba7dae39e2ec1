# A trip's duration as a line in its distance, by gradient descent, beside the route's own estimate.
#
#   tripcast fit trips.csv --stations stations.csv --routes routes.csv --config examples/bixi-regression.yaml
#
# Add --feature geodesic_m to use the distance as the crow flies.

where:
  - duration BETWEEN 60 AND 7200
  - origin <> destination
min-pair-trips: 50

label: duration
feature: route_m

# Trips of one pair share a distance, so a third of the distances is kept for testing, not a third of the trips.
split: distinct
test-size: 0.3333
seed: 42

algorithm: gd
scale: max
start: [1, 1]
rate: 0.1
iterations: 1000
