# docker compose -f deploy/compose.yaml up --build
services:
  mcrx:
    build: ..
    environment:
      MCRX_PASSWORD: ${MCRX_PASSWORD:-}
      MCRX_PREFIX: ${MCRX_PREFIX:-/}
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    deploy:
      replicas: 2
      resources:
        limits: { cpus: "1", memory: 1536M }

  proxy:
    image: nginx:stable-alpine
    ports: ["8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    restart: unless-stopped
    depends_on:
      mcrx: { condition: service_healthy, restart: true }
