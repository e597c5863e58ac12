# One server on SQLite:   docker compose up
# A cluster:              POSTGRES_PASSWORD=… docker compose --profile cluster up
#
# Set any of the variables below in the shell or in .env: VORONOI_PORT=9000 docker compose up
# One with no value here is passed on if it is set, and otherwise keeps the server's default.
# A path, such as VORONOI_TLS_CERT, is a path inside the container.

x-settings: &settings
  VORONOI_HOST: 0.0.0.0 # in the container: yours is the IP address that the port is published on
  VORONOI_PORT: ${VORONOI_PORT:-8765}
  VORONOI_DATABASE: ${VORONOI_DATABASE:-/data/voronoi.db}
  VORONOI_REDIS:
  VORONOI_RATE_LIMITS:
  VORONOI_HOUSE_BOTS:
  VORONOI_TLS_CERT:
  VORONOI_TLS_KEY:
  VORONOI_TRUSTED_PROXIES:
  VORONOI_ALLOWED_ORIGINS:
  VORONOI_LOG_FORMAT:
  VORONOI_LOG_LEVEL:
  VORONOI_START_SECONDS:
  VORONOI_HOUSE_WAIT_SECONDS:
  VORONOI_CLAIM_SECONDS:
  VORONOI_CHALLENGE_SECONDS:
  VORONOI_INVITATION_SECONDS:
  VORONOI_LIMIT_MESSAGE_BYTES:
  VORONOI_LIMIT_MESSAGE_BYTES_SIGNED_OUT:
  VORONOI_LIMIT_OUTGOING_BYTES:
  VORONOI_LIMIT_SIGN_IN_SECONDS:
  VORONOI_LIMIT_SILENCE_SECONDS:
  VORONOI_LIMIT_MESSAGES_PER_SECOND:
  VORONOI_LIMIT_REQUESTS_IN_FLIGHT:
  VORONOI_LIMIT_CONNECTIONS_PER_ADDRESS:
  VORONOI_LIMIT_HTTP_REQUESTS_PER_MINUTE:
  VORONOI_LIMIT_NEW_ACCOUNTS_PER_HOUR:
  VORONOI_LIMIT_SEEKS:
  VORONOI_LIMIT_CHALLENGES:
  VORONOI_LIMIT_INVITATIONS:
  VORONOI_LIMIT_GAMES:
  VORONOI_LIMIT_WATCHED_GAMES:
  VORONOI_LIMIT_TOURNAMENTS:

x-ports: &ports
  - "${VORONOI_HOST:+[${VORONOI_HOST}]:}${VORONOI_PORT:-8765}:${VORONOI_PORT:-8765}"

x-server: &server
  build: .
  init: true
  restart: unless-stopped
  ulimits:
    nofile: 65536

x-node: &node
  <<: *server
  profiles: [cluster]
  environment:
    <<: *settings
    VORONOI_DATABASE: ${VORONOI_DATABASE:-postgresql://voronoi@postgres/voronoi}
    VORONOI_REDIS: ${VORONOI_REDIS:-redis://redis}
    # Only the proxy can reach a node, from whichever private range Docker gives it.
    VORONOI_TRUSTED_PROXIES: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16,${VORONOI_TRUSTED_PROXIES:-}
    PGPASSWORD: ${POSTGRES_PASSWORD:-}
  networks: [inside]
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  voronoi:
    <<: *server
    profiles: [single]
    environment: *settings
    ports: *ports
    volumes:
      - data:/data

  node-a: *node
  node-b: *node

  postgres:
    profiles: [cluster]
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: voronoi
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-} # with none, the image refuses to set up
    networks: [inside]
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, voronoi]
      interval: 3s
      retries: 20

  redis:
    profiles: [cluster]
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    networks: [inside]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 3s

  proxy:
    profiles: [cluster]
    image: nginx:1.28-alpine
    restart: unless-stopped
    environment:
      NGINX_ENVSUBST_OUTPUT_DIR: /etc/nginx
      RUN_DIR: /tmp
      LISTEN: ${VORONOI_PORT:-8765}
      NODE_A: node-a:${VORONOI_PORT:-8765}
      NODE_B: node-b:${VORONOI_PORT:-8765}
    ports: *ports
    networks: [default, inside]
    volumes:
      - ./deploy/nginx.conf.template:/etc/nginx/templates/nginx.conf.template:ro
    ulimits:
      nofile: 65536
    depends_on:
      node-a:
        condition: service_healthy
      node-b:
        condition: service_healthy
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:${VORONOI_PORT:-8765}/healthz"]
      interval: 10s

networks:
  inside:
    internal: true

volumes:
  data:
  postgres:
