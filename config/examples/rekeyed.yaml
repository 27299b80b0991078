# A star schema whose dimensions have new surrogate keys in the lake, with rules for the data itself.
name: sales
connections:
  mart: { type: postgres, url: "${MART_URL}" }
  lake: { type: files, path: ./lake }
compare:
  - source: mart.public.*
    target: lake.*
  - source: mart.public.dim_customer
    surrogate: customer_sk
    key: [customer_no, valid_from]
    rules:
      - not_empty: name
      - allowed: { column: segment, values: [retail, business] }
  - source: mart.public.dim_supplier
    surrogate: supplier_sk
    match: { columns: [name, street, city] }
  - source: mart.public.fact_sales
    columns:
      customer_sk: { references: dim_customer }
      supplier_sk: { references: dim_supplier, null_values: ["-1"] }
    rules:
      - range: { column: quantity, min: 1 }
      - gaps: { column: sold_on, every: weekday }
      - freshness: { column: sold_on, within: 4d }
lake_rules:
  table_names: snake_case
  format: parquet
  uniform_schema: true
