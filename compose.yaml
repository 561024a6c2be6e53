# Copy deploy/tprflow.env to .env, edit it, and add a POSTGRES_PASSWORD of letters and digits.
# A TLS proxy on this machine must pass requests to 127.0.0.1:8000.
x-tprflow: &tprflow
  build: .
  env_file: .env
  environment:
    TPRFLOW_DATA_DIR: /var/lib/tprflow
    DATABASE_URL: postgres://tprflow:${POSTGRES_PASSWORD:?set it in .env}@postgres/tprflow
    REDIS_URL: redis://redis:6379/0
    FORWARDED_ALLOW_IPS: "*" # only the proxy can reach the published port
  volumes: ["data:/var/lib/tprflow"]
  restart: unless-stopped
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_started }

services:
  web:
    <<: *tprflow
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/readyz')"]
  deadlines:
    <<: *tprflow
    command: celery -q -A tprflow worker -Q celery --concurrency 4
  mail:
    <<: *tprflow
    command: celery -q -A tprflow worker -Q mail --concurrency 4
  slow:
    <<: *tprflow
    command: celery -q -A tprflow worker -Q slow --concurrency 4
  beat:
    <<: *tprflow
    command: celery -q -A tprflow beat
  migrate:
    <<: *tprflow
    command: tprflow migrate
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: tprflow
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, tprflow]
      interval: 2s
      retries: 30
  redis:
    image: redis:7
    # It may forget anything: the work is in the database.
    command: [redis-server, --save, "", --maxmemory, 128mb, --maxmemory-policy, allkeys-lru]
    restart: unless-stopped

volumes:
  data:
  database:
