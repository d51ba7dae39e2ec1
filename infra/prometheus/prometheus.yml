# Scrapes services on this machine at their usual ports: prometheus --config.file=infra/prometheus/prometheus.yml
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: tripcast
    # If the services have a token:
    # authorization:
    #   credentials_file: /etc/prometheus/tripcast-token
    static_configs:
      - targets:
          - 127.0.0.1:8080 # serve, or all of run
          - 127.0.0.1:9450 # ingest
          - 127.0.0.1:9470 # enrich; a second one takes 9471
          - 127.0.0.1:9480 # train; a standby takes 9481
          - 127.0.0.1:9460 # replay
