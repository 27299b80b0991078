sample:
  mart: [char-padding, typed-arrays, double-extremes, sum-overflow, mysql-controls]
  lake: [char-padding, typed-arrays, double-extremes, sum-overflow, records, json-as-map, zoned-arrays]
departures:
  mart: {}
  lake: {}
