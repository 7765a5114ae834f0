FROM python:3.13-slim AS build
RUN python -m venv /opt/basestock
WORKDIR /source
COPY requirements/runtime.txt requirements/
RUN /opt/basestock/bin/pip install --no-cache-dir --require-hashes -r requirements/runtime.txt
COPY . .
RUN /opt/basestock/bin/pip install --no-cache-dir --no-deps .

FROM python:3.13-slim
RUN useradd --create-home --uid 10001 basestock && install -d -o basestock /data
COPY --from=build /opt/basestock /opt/basestock
ENV PATH=/opt/basestock/bin:$PATH BASESTOCK_DATA_DIR=/data
USER 10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); exit(c.getresponse().status != 200)"]
# This starts only with BASESTOCK_API_KEYS set, unless --allow-no-keys is added.
CMD ["basestock", "serve", "--host", "0.0.0.0", "--port", "8000"]
