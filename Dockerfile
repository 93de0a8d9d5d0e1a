FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/unpli \
    && /opt/unpli/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim
COPY --from=build /opt/unpli /opt/unpli
RUN useradd --system --uid 10001 --create-home --home-dir /data unpli
USER unpli
WORKDIR /data
ENV PATH=/opt/unpli/bin:$PATH APP_ENV=production UNPLI_DATA_DIR=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=8s --start-period=60s CMD ["python", "-m", "unpli.healthcheck"]
CMD ["unpli", "serve", "--host", "0.0.0.0"]
