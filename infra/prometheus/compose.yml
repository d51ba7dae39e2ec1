# For infra/compose.yaml. Docker's DNS gives one address for each replica of a service.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: tripcast
    dns_sd_configs:
      - { names: [server], type: A, port: 8080 }
      - { names: [ingest], type: A, port: 9450 }
      - { names: [enricher], type: A, port: 9470 }
      - { names: [trainer], type: A, port: 9480 }
      - { names: [replay], type: A, port: 9460 }
