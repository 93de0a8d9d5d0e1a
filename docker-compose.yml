# Copy .env.example to .env, fill it in, then: docker compose up --build
x-app: &app
  build: .
  env_file: .env
  environment:
    APP_ENV: production
    SECRET_KEY: ${SECRET_KEY:?set it in .env}
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:-localhost,127.0.0.1}
    SECURE_SSL_REDIRECT: ${SECURE_SSL_REDIRECT:-false}
    DATABASE_URL: postgres://unpli:${POSTGRES_PASSWORD:?set it in .env}@postgres/unpli
    REDIS_URL: redis://redis
  volumes:
    - app:/data

services:
  migrate:
    <<: *app
    command: [unpli, migrate]
    healthcheck:
      disable: true
    depends_on:
      postgres:
        condition: service_healthy

  app:
    <<: *app
    command: [unpli, serve, --host, 0.0.0.0, --workers, "2"]
    ports:
      - 127.0.0.1:8000:8000
    restart: unless-stopped
    stop_grace_period: 35s
    healthcheck:
      test: [CMD, python, -m, unpli.healthcheck]
      interval: 15s
      timeout: 8s
      start_period: 60s
    depends_on:
      migrate:
        condition: service_completed_successfully
      redis:
        condition: service_healthy

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: unpli
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, unpli]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    # It holds only counters and messages in flight, so it keeps nothing on disk.
    command: [redis-server, --save, ""]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  app:
  postgres:
