# Two marts that move into one lake.
name: sales

connections:
  mart: { type: postgres, url: "${MART_URL}" }
  crm: { type: mysql, url: "${CRM_URL}" }
  lake: { type: files, path: ./lake }

compare:
  - source: mart.public.*
    target: lake.*
    exclude: { "tmp_*": "scratch tables of the old ETL" }
  - source: crm.shop.people
    target: lake.persons
    columns:
      years: { target: age, tolerance: 1 }
      city: { trim: true }
      seen_at: { timezone: Europe/Berlin }
      etl_batch: { ignore: "load bookkeeping" }

schedule: { cron: "0 6 * * *", timezone: Europe/Berlin }
cutover: { clean_cycles: 30, min_days: 30, max_age: 8d }
