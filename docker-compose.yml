# A Temporal server outside Lakeproof, and two empty marts to try it on. docs/operations.md has the commands.
name: lakeproof

services:
  temporal:
    image: temporalio/temporal:1.7.0
    command: server start-dev --ip 0.0.0.0 --db-filename /home/temporal/temporal.db
    ports: ["127.0.0.1:7233:7233", "127.0.0.1:8233:8233"]
    volumes: ["temporal:/home/temporal"]

  postgres:
    image: postgres:18
    profiles: [marts]
    environment:
      POSTGRES_DB: mart
      POSTGRES_PASSWORD: ${MART_PASSWORD:-}
    ports: ["127.0.0.1:5432:5432"]

  mysql:
    image: mysql:9
    profiles: [marts]
    environment:
      MYSQL_DATABASE: mart
      MYSQL_ROOT_PASSWORD: ${MART_PASSWORD:-}
    ports: ["127.0.0.1:3306:3306"]

volumes:
  temporal:
