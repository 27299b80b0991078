# Both sample marts against an Iceberg table on S3, read through Trino. docs/scaling.md says how to load it.
name: samples
connections:
  shop: { type: postgres, url: "postgres://postgres:${SAMPLE_PASSWORD}@postgres/mart" }
  crm: { type: mysql, url: "mysql://root:${SAMPLE_PASSWORD}@mysql/mart" }
  lake: { type: trino, url: "http://lakeproof@trino:8080/lake" }
compare:
  - { source: shop.public.orders, target: lake.shop.orders }
  - { source: crm.mart.orders, target: lake.shop.orders }
cutover: { clean_cycles: 2, min_days: 1 }
