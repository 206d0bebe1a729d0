# PostgreSQL, and two replicas behind a proxy on http://127.0.0.1:8080. See docs/deployment.md.
x-replica: &replica
  build: .
  environment:
    WFALEARN_TOKEN: ${WFALEARN_TOKEN:?set WFALEARN_TOKEN to a long secret}
    WFALEARN_DATABASE: postgres://wfalearn@database/wfalearn
    PGPASSWORD: &password ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD to a long secret}
    WFALEARN_LOG_FORMAT: json
  depends_on:
    database: { condition: service_healthy }
  read_only: true
  restart: unless-stopped

services:
  database:
    image: postgres:17-alpine
    environment:
      POSTGRES_USER: wfalearn
      POSTGRES_PASSWORD: *password
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=wfalearn]
      interval: 2s
      retries: 30
    restart: unless-stopped
  replica1: *replica
  replica2: *replica
  proxy:
    image: nginx:1.28-alpine
    ports: ["127.0.0.1:8080:8080"]
    ulimits:
      nofile: 20000
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    depends_on:
      replica1: { condition: service_healthy, restart: true }
      replica2: { condition: service_healthy, restart: true }
    restart: unless-stopped

volumes:
  database:
