FROM python:3.13-slim AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY protocol protocol
COPY client client
COPY server server
RUN python -m venv /opt/voronoi && /opt/voronoi/bin/pip install --no-cache-dir ".[cluster]"

FROM python:3.13-slim
COPY --from=build /opt/voronoi /opt/voronoi
COPY deploy/healthcheck.py /opt/voronoi/
RUN useradd --uid 10001 --no-create-home voronoi && install -d -o voronoi /data
ENV PATH=/opt/voronoi/bin:$PATH \
    VORONOI_HOST=0.0.0.0 \
    VORONOI_PORT=8765 \
    VORONOI_DATABASE=/data/voronoi.db
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8765
HEALTHCHECK --interval=10s --timeout=5s --start-period=15s \
    CMD ["python", "/opt/voronoi/healthcheck.py"]
ENTRYPOINT ["voronoi-server"]
