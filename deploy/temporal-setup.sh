#!/bin/sh
# Prepares Temporal: `schema` before its server starts, and `namespace` after. Both can be repeated.
set -eu

case $1 in
schema)
  for part in temporal:temporal temporal_visibility:visibility; do
    tool="temporal-sql-tool --plugin postgres12 --ep temporal-database -p 5432 -u temporal --db ${part%:*}"
    # These two fail once they have been done. A real problem fails the third as well.
    $tool create || true
    $tool setup-schema -v 0.0 || true
    $tool update-schema -d "/etc/temporal/schema/postgresql/v12/${part#*:}/versioned"
  done
  ;;
namespace)
  for _ in $(seq 60); do
    temporal operator namespace describe -n default >/dev/null && exit 0
    temporal operator namespace create -n default --retention 720h || sleep 2
  done
  exit 1
  ;;
esac
