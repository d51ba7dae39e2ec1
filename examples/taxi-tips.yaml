# Will a Manhattan taxi ride bring a tip of over 10%? Four classifiers, from places and time alone.
#
#   tripcast fit yellow_2016-03.csv --zones ZillowNeighborhoods-NY.shp --config examples/taxi-tips.yaml
#
# `tripcast describe` takes the same file, and shows the rows that are fitted.

zone-filter: CITY=New York City-Manhattan
derive:
  tip_percent: tip_amount / fare_amount
  good_tip: tip_percent > 0.1
where:
  - passenger_count > 0
  - trip_distance >= 0 AND trip_distance < 30
  - duration > 0 AND duration < 24 * 60 * 60
  - origin_zone IS NOT NULL AND destination_zone IS NOT NULL
  - fare_amount > 0

label: good_tip
feature: [origin_zone, destination_zone, hour_band, weekday]

split: random
test-size: 0.25

algorithm: [logistic, tree, forest, boosted]
# Tips are mostly chance, and small leaves would learn it.
depth: 5
min-leaf-rows: 100
rate: 0.03
