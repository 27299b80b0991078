# A ledger whose lake is a change log, holds cents, and must reconcile to the cent.
name: ledger

connections:
  mart:
    type: postgres
    url: "${MART_URL}"
    tls: { mode: verify-full, ca: ./root.crt }
    max_connections: 3
    statement_timeout: 30m
    types:
      timestamp: { tolerance: 1ms }
  lake: { type: files, path: ./lake }

expressions:
  from_cents: "{column} * 0.01"

compare:
  - source: mart.finance.postings
    target: lake.postings_log
    latest_by: [log_position]
    deleted_when: "operation = 'D'"
    where: "period >= '2024-01'"
    columns:
      amount: { expression: { target: from_cents } }
      side: { map: { S: debit, H: credit } }
    totals: { by: [entity, period], sum: [amount] }
