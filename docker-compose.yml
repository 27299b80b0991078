# Temporal on PostgreSQL, the store, the server and workers. docs/scaling.md has the commands.
name: lakeproof

x-lakeproof: &lakeproof
  build: .
  init: true
  restart: unless-stopped
  depends_on:
    store: { condition: service_healthy }
    temporal-namespace: { condition: service_completed_successfully }

x-environment: &environment
  TEMPORAL_ADDRESS: temporal:7233
  LAKEPROOF_STORE: postgres://lakeproof:${DATABASE_PASSWORD:-}@store/lakeproof
  LAKEPROOF_MASKING_KEY: ${LAKEPROOF_MASKING_KEY:-}
  SAMPLE_PASSWORD: ${SAMPLE_PASSWORD:-}

x-postgres: &postgres
  image: postgres:18.1
  restart: unless-stopped
  healthcheck:
    # Over TCP, which the image's first start opens only once the database is made.
    test: [CMD, pg_isready, -h, 127.0.0.1]
    interval: 3s
    retries: 40

services:
  server:
    <<: *lakeproof
    environment:
      <<: *environment
      TEMPORAL_UI_URL: http://127.0.0.1:8233
    ports: ["127.0.0.1:8480:8480"]
    volumes:
      - ${MIGRATIONS:-./deploy/samples}:/migrations:ro
      - home:/var/lib/lakeproof

  worker:
    <<: *lakeproof
    command: [lakeproof, worker, -c, ., --health-port, "8480"]
    environment: *environment
    volumes:
      - ${MIGRATIONS:-./deploy/samples}:/migrations:ro
    # Longer than a worker's five minutes for draining.
    stop_grace_period: 6m
    deploy: { replicas: 2 }

  store:
    <<: *postgres
    environment:
      POSTGRES_USER: lakeproof
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:-}
    volumes: ["store:/var/lib/postgresql"]

  temporal-database:
    <<: *postgres
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:-}
    volumes: ["temporal-database:/var/lib/postgresql"]

  temporal-schema:
    image: temporalio/admin-tools:1.30.1
    entrypoint: [/bin/sh, /setup.sh, schema]
    environment:
      SQL_PASSWORD: ${DATABASE_PASSWORD:-}
    volumes: ["./deploy/temporal-setup.sh:/setup.sh:ro"]
    depends_on:
      temporal-database: { condition: service_healthy }

  temporal:
    image: temporalio/server:1.30.1
    restart: unless-stopped
    environment:
      DB: postgres12
      DB_PORT: "5432"
      POSTGRES_SEEDS: temporal-database
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${DATABASE_PASSWORD:-}
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: config/dynamicconfig/lakeproof.yaml
    volumes: ["./deploy/temporal-settings.yaml:/etc/temporal/config/dynamicconfig/lakeproof.yaml:ro"]
    ports: ["127.0.0.1:7233:7233"]
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, "7233"]
      interval: 3s
      retries: 40
    depends_on:
      temporal-schema: { condition: service_completed_successfully }

  temporal-namespace:
    image: temporalio/admin-tools:1.30.1
    entrypoint: [/bin/sh, /setup.sh, namespace]
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    volumes: ["./deploy/temporal-setup.sh:/setup.sh:ro"]
    depends_on:
      temporal: { condition: service_healthy }

  temporal-ui:
    image: temporalio/ui:2.34.0
    restart: unless-stopped
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    ports: ["127.0.0.1:8233:8080"]
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:8080/"]
      interval: 10s
    depends_on:
      temporal: { condition: service_healthy }

  postgres:
    <<: *postgres
    profiles: [samples, marts]
    environment:
      POSTGRES_DB: mart
      POSTGRES_PASSWORD: ${SAMPLE_PASSWORD:-${MART_PASSWORD:-}}
    volumes: ["./deploy/samples/mart.sql:/docker-entrypoint-initdb.d/mart.sql:ro"]
    ports: ["127.0.0.1:5432:5432"]

  mysql:
    image: mysql:8.4.7
    profiles: [samples, marts]
    environment:
      MYSQL_DATABASE: mart
      MYSQL_ROOT_PASSWORD: ${SAMPLE_PASSWORD:-${MART_PASSWORD:-}}
    volumes: ["./deploy/samples/mart.sql:/docker-entrypoint-initdb.d/mart.sql:ro"]
    ports: ["127.0.0.1:3306:3306"]
    healthcheck:
      test: [CMD, mysqladmin, ping, -h, 127.0.0.1]
      interval: 3s
      retries: 40

  s3:
    image: chrislusf/seaweedfs:4.18
    profiles: [samples]
    command: [server, -s3, -ip.bind=0.0.0.0, -master.telemetry=false, -master.volumeSizeLimitMB=64]
    environment:
      AWS_ACCESS_KEY_ID: sample
      AWS_SECRET_ACCESS_KEY: ${SAMPLE_PASSWORD:-}
    ports: ["127.0.0.1:8333:8333"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8333/healthz"]
      interval: 3s
      retries: 40

  trino:
    image: trinodb/trino:434
    profiles: [samples]
    environment:
      SAMPLE_PASSWORD: ${SAMPLE_PASSWORD:-}
    volumes: ["./deploy/trino:/etc/trino/catalog:ro"]
    ports: ["127.0.0.1:8080:8080"]
    healthcheck:
      test: [CMD, /usr/lib/trino/bin/health-check]
      interval: 5s
      retries: 40
    depends_on:
      s3: { condition: service_healthy }
      postgres: { condition: service_healthy }

volumes:
  home:
  store:
  temporal-database:
