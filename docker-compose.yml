services:
  voronoi:
    build: .
    init: true
    restart: unless-stopped
    ports:
      - "8765:8765"
    volumes:
      - data:/data
    ulimits:
      nofile: 65536

volumes:
  data:
