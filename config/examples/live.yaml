# A mart that keeps changing: the ledger is loaded every night, and the orders are copied continuously.
name: live
connections:
  mart:
    type: postgres
    url: ${MART_URL}
    ready: select max(business_date) from etl_runs where status = 'done'
  lake:
    type: files
    path: ./lake
    ready: { query: "select max(business_date) from load_log", deadline: 4h }
compare:
  - source: mart.public.ledger
    target: lake.ledger
    where: booked_on <= :as_of
    loads: { by: booked_on, on: weekdays }
  - source: mart.public.orders
    target: lake.orders
    lag: 10m
    sample:
      size: 2000
      stratify_by: region
      expect:
        - { mean: amount, within: 1% }
