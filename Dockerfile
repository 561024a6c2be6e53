FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home --home-dir /var/lib/tprflow tprflow

COPY requirements.txt /src/
RUN pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src && rm -rf /src

USER tprflow
WORKDIR /var/lib/tprflow
ENV TPRFLOW_DATA_DIR=/var/lib/tprflow
EXPOSE 8000
CMD ["gunicorn", "-c", "python:tprflow.gunicorn", "--bind", "0.0.0.0:8000"]
