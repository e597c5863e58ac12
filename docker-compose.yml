# One server on SQLite:   docker compose up
# A cluster:              POSTGRES_PASSWORD=… docker compose --profile cluster up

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
    VORONOI_DATABASE: postgresql://voronoi@postgres/voronoi
    VORONOI_REDIS: redis://redis
    # Only the proxy can reach a node, from whichever private range Docker gives it.
    VORONOI_TRUSTED_PROXIES: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16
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
    ports:
      - "8765:8765"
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
      LISTEN: "8765"
      NODE_A: node-a:8765
      NODE_B: node-b:8765
    ports:
      - "8765:8765"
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
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8765/healthz"]
      interval: 10s

networks:
  inside:
    internal: true

volumes:
  data:
  postgres:
