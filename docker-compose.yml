services:
  service:
    build: .
    init: true
    restart: unless-stopped
    # Keys are optional only because the port is published on loopback. To publish it
    # further, remove --allow-no-keys and set BASESTOCK_API_KEYS.
    command: [basestock, serve, --host, 0.0.0.0, --port, "8000", --allow-no-keys]
    # Longer than the service takes to answer the requests in progress.
    stop_grace_period: 40s
    ports:
      - "127.0.0.1:${BASESTOCK_PORT:-8000}:8000"
    environment:
      BASESTOCK_API_KEYS: ${BASESTOCK_API_KEYS:-}
      BASESTOCK_REDIS_URL: redis://redis:6379/0
    depends_on:
      redis:
        condition: service_healthy

  # More of them: docker compose up --scale worker=4
  worker:
    build: .
    init: true
    restart: unless-stopped
    command: [basestock, worker]
    # Time to finish a solve. One that is cut off is done again by another.
    stop_grace_period: 2m
    environment:
      BASESTOCK_REDIS_URL: redis://redis:6379/0
    healthcheck:
      disable: true # The image's check is for the HTTP service.
    depends_on:
      redis:
        condition: service_healthy

  redis:
    image: redis:8-alpine
    restart: unless-stopped
    # An id is kept for months, so its model is on disk before the id is handed out.
    command: [redis-server, --appendonly, "yes", --appendfsync, always]
    volumes:
      - redis-data:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      timeout: 2s
      retries: 30

volumes:
  redis-data:
