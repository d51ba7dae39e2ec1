# A whole pipeline on one machine. `tripcast stack up` starts only kafka and redis from this file.
# Nothing here has a password, so every port is published on loopback only.
x-service: &service
  build:
    context: ..
    dockerfile: infra/Dockerfile
  environment: &environment
    TRIPCAST_KAFKA: kafka:19092
    TRIPCAST_REDIS: redis://redis:6379
    TRIPCAST_HOST: 0.0.0.0
    TRIPCAST_NAME: ${TRIPCAST_NAME:-}
  depends_on:
    kafka:
      condition: service_healthy
    redis:
      condition: service_healthy
  init: true
  read_only: true
  # On disk, and one for each container: replay sorts files there that may be larger than memory.
  volumes: [/tmp]
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 25s

services:
  kafka:
    image: apache/kafka:4.1.2
    ports: ["127.0.0.1:${KAFKA_HOST_PORT:-9092}:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_LISTENERS: HOST://:9092,CONTAINERS://:19092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:${KAFKA_HOST_PORT:-9092},CONTAINERS://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTAINERS:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_OFFSETS_TOPIC_NUM_PARTITIONS: 4
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_TRANSACTION_STATE_LOG_NUM_PARTITIONS: 4
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, "19092"]
      interval: 2s
      start_period: 2m
    restart: unless-stopped
    stop_grace_period: 30s

  redis:
    image: redis:7.2-alpine
    ports: ["127.0.0.1:${REDIS_HOST_PORT:-6379}:6379"]
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      start_period: 30s
    restart: unless-stopped

  # From a topic of your own: TRIPCAST_TOPIC=rides docker compose --profile ingest up --detach
  ingest:
    <<: *service
    profiles: [ingest]
    command: [ingest, --port, "9450"]
    environment:
      <<: *environment
      TRIPCAST_TOPIC: ${TRIPCAST_TOPIC:-}
      TRIPCAST_FROM_BEGINNING: ${TRIPCAST_FROM_BEGINNING:-}
      TRIPCAST_START_EVENT: ${TRIPCAST_START_EVENT:-}
      TRIPCAST_END_EVENT: ${TRIPCAST_END_EVENT:-}
      TRIPCAST_TIMEZONE: ${TRIPCAST_TIMEZONE:-}
    healthcheck:
      test: [CMD, node, infra/healthcheck.mjs, "9450"]

  enricher:
    <<: *service
    command: [enrich, --port, "9470"]
    healthcheck:
      test: [CMD, node, infra/healthcheck.mjs, "9470"]

  trainer:
    <<: *service
    command: [train, --port, "9480"]
    healthcheck:
      test: [CMD, node, infra/healthcheck.mjs, "9480"]

  server:
    <<: *service
    command: [serve, --port, "8080"]
    ports: ["127.0.0.1:${SERVER_HOST_PORT:-8080}:8080"]
    healthcheck:
      test: [CMD, node, infra/healthcheck.mjs, "8080"]

  # One-off: docker compose run --rm --volume FOLDER:/data:ro replay /data/trips.csv
  replay:
    <<: *service
    profiles: [replay]
    entrypoint: [node, dist/cli/main.js, replay, --port, "9460"]
    restart: "no"

  prometheus:
    image: prom/prometheus:v3.5.0
    command: [--config.file=/etc/prometheus/compose.yml, --storage.tsdb.path=/prometheus]
    ports: ["127.0.0.1:${PROMETHEUS_HOST_PORT:-9090}:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
    ports: ["127.0.0.1:${GRAFANA_HOST_PORT:-3000}:3000"]
    volumes: ["./grafana:/etc/grafana/provisioning:ro", "grafana:/var/lib/grafana"]
    depends_on: [prometheus]
    restart: unless-stopped

volumes:
  kafka:
  redis:
  prometheus:
  grafana:
