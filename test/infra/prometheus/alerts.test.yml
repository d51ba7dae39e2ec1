# Run by promtool. In each case the pipeline "well" is healthy and must stay quiet.
rule_files:
  - ../../../infra/prometheus/alerts.yml

tests:
  - name: a stall is reported after two minutes
    interval: 1m
    input_series:
      - { series: 'tripcast_stalled{pipeline="ill",service="trainer"}', values: 0 1x10 }
      - { series: 'tripcast_stalled{pipeline="well",service="trainer"}', values: 0 1 0x9 }
    alert_rule_test:
      - { alertname: TripcastStalled, eval_time: 2m }
      - alertname: TripcastStalled
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical, pipeline: ill, service: trainer }
            exp_annotations:
              summary: The trainer of ill has input and makes no progress. Read its log.
              runbook: docs/runbook.md#tripcaststalled

  - name: a missing trainer or enricher is reported, and a standby beside an active trainer is not
    interval: 1m
    input_series:
      - { series: 'tripcast_ready{pipeline="ill",service="enricher"}', values: 1x10 }
      - { series: 'tripcast_ready{pipeline="lone",service="trainer"}', values: 1x10 }
      - { series: 'tripcast_trainer_active{pipeline="lone"}', values: 1x10 }
      - { series: 'tripcast_ready{pipeline="well",service="enricher"}', values: 1x10 }
      - { series: 'tripcast_ready{pipeline="well",service="trainer"}', values: 1x10 }
      - { series: 'tripcast_trainer_active{pipeline="well",instance="a"}', values: 1x10 }
      - { series: 'tripcast_trainer_active{pipeline="well",instance="b"}', values: 0x10 }
    alert_rule_test:
      - alertname: TripcastNoTrainer
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, pipeline: ill }
            exp_annotations:
              summary: "No trainer is at work on ill, so nothing is predicted. Start one."
              runbook: docs/runbook.md#tripcastnotrainer
      - alertname: TripcastNoEnricher
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, pipeline: lone }
            exp_annotations:
              summary: "No enricher is at work on lone, so nothing is predicted. Start one."
              runbook: docs/runbook.md#tripcastnoenricher

  - name: examples that pile up are reported once, and a trainer's restart is not
    interval: 1m
    input_series:
      - { series: 'tripcast_overdue_records{pipeline="ill",instance="a"}', values: 10+500x10 }
      - { series: 'tripcast_overdue_records{pipeline="ill",instance="b"}', values: 10+500x10 }
      - { series: 'tripcast_overdue_records{pipeline="well"}', values: 0x4 30 60 0x3 }
    alert_rule_test:
      - alertname: TripcastExamplesPilingUp
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, pipeline: ill }
            exp_annotations:
              summary: The trainer of ill is missing or far behind, and its input fills Kafka's disks. Run tripcast pipeline check.
              runbook: docs/runbook.md#tripcastexamplespilingup

  - name: lasting lag is summed over replicas, and a burst is let pass
    interval: 1m
    input_series:
      - { series: 'tripcast_lag_records{pipeline="ill",service="enricher",instance="a"}', values: 600x20 }
      - { series: 'tripcast_lag_records{pipeline="ill",service="enricher",instance="b"}', values: 600x20 }
      - { series: 'tripcast_lag_records{pipeline="well",service="enricher"}', values: 0x10 90000x9 }
    alert_rule_test:
      - alertname: TripcastLagging
        eval_time: 18m
        exp_alerts:
          - exp_labels: { severity: warning, pipeline: ill, service: enricher }
            exp_annotations:
              summary: The enricher of ill is 1200 records behind.
              runbook: docs/runbook.md#tripcastlagging

  - name: a model that is clearly worse than a baseline is reported
    interval: 1m
    input_series:
      - { series: 'tripcast_evaluation_mae_ratio{pipeline="ill",baseline="route"}', values: 1.2x40 }
      - { series: 'tripcast_evaluation_mae_ratio{pipeline="ill",baseline="line"}', values: 0.9x40 }
      - { series: 'tripcast_evaluation_mae_ratio{pipeline="well",baseline="least_squares"}', values: 1.01x40 }
    alert_rule_test:
      - alertname: TripcastWorseThanBaseline
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning, pipeline: ill, baseline: route }
            exp_annotations:
              summary: The model of ill errs more than route. Consider a rollback.
              runbook: docs/runbook.md#tripcastworsethanbaseline

  - name: an old version is stale only while there is much to learn from
    interval: 5m
    input_series:
      - { series: 'tripcast_serving_version_age_seconds{pipeline="ill"}', values: 0+300x300 }
      - { series: 'tripcast_learned_total{pipeline="ill"}', values: 0+100x300 }
      - { series: 'tripcast_serving_version_age_seconds{pipeline="well"}', values: 0+300x300 }
      - { series: 'tripcast_learned_total{pipeline="well"}', values: 500x300 }
    alert_rule_test:
      - { alertname: TripcastStaleVersion, eval_time: 23h }
      - alertname: TripcastStaleVersion
        eval_time: 25h
        exp_alerts:
          - exp_labels: { severity: warning, pipeline: ill }
            exp_annotations:
              summary: "ill learns, but has served one version for over a day. Is it pinned?"
              runbook: docs/runbook.md#tripcaststaleversion

  - name: one burst of rejects under a new reason is reported, and a trickle is not
    interval: 1m
    input_series:
      - { series: 'tripcast_events_in_total{pipeline="ill",service="enricher"}', values: 0+1000x30 }
      - { series: 'tripcast_rejects_total{pipeline="ill",service="enricher",reason="other"}', values: 0x30 }
      - { series: 'tripcast_rejects_total{pipeline="ill",service="enricher",reason="tombstone"}', values: _x10 500x20 }
      - { series: 'tripcast_events_in_total{pipeline="well",service="enricher"}', values: 0+1000x30 }
      - { series: 'tripcast_rejects_total{pipeline="well",service="enricher",reason="other"}', values: 0+1x30 }
    alert_rule_test:
      - { alertname: TripcastRejectsRising, eval_time: 9m }
      - alertname: TripcastRejectsRising
        eval_time: 17m
        exp_alerts:
          - exp_labels: { severity: warning, pipeline: ill, service: enricher }
            exp_annotations:
              summary: The enricher of ill rejects over 1% of its input. Read the rejects topic.
              runbook: docs/runbook.md#tripcastrejectsrising

  - name: lost records are reported for an hour, even if they were found before the first scrape
    interval: 1m
    input_series:
      - { series: 'tripcast_records_lost_total{pipeline="ill",service="trainer"}', values: 40x90 }
      - { series: 'tripcast_records_lost_total{pipeline="well",service="trainer"}', values: 0x90 }
    alert_rule_test:
      - alertname: TripcastRecordsLost
        eval_time: 1m
        exp_alerts:
          - exp_labels: { severity: critical, pipeline: ill, service: trainer }
            exp_annotations:
              summary: Retention deleted input that the trainer of ill had not read.
              runbook: docs/runbook.md#tripcastrecordslost
      - { alertname: TripcastRecordsLost, eval_time: 70m }

  - name: a lasting loss of Redis is reported, and a restart is not
    interval: 1m
    input_series:
      - { series: 'tripcast_redis_up{pipeline="ill"}', values: 0x10 }
      - { series: 'tripcast_redis_up{pipeline="well"}', values: 1x4 0x5 }
    alert_rule_test:
      - alertname: TripcastRedisDown
        eval_time: 7m
        exp_alerts:
          - exp_labels: { severity: warning, pipeline: ill }
            exp_annotations:
              summary: "Redis does not answer the trainer of ill, so servers keep an old version."
              runbook: docs/runbook.md#tripcastredisdown

  - name: predicting without learning is reported, and long trips, a quiet night, a restart and a standby are not
    interval: 1m
    input_series:
      # Learns for an hour, and then no more.
      - { series: 'tripcast_predictions_total{pipeline="ill"}', values: 0+5x180 }
      - { series: 'tripcast_learned_total{pipeline="ill"}', values: 0+5x60 300x119 }
      # All 160 trips were set aside before the first scrape.
      - { series: 'tripcast_predictions_total{pipeline="brief"}', values: 160x180 }
      - { series: 'tripcast_learned_total{pipeline="brief"}', values: 0x180 }
      - { series: 'tripcast_predictions_total{pipeline="well",instance="a"}', values: 0+5x99 0+5x80 }
      - { series: 'tripcast_learned_total{pipeline="well",instance="a"}', values: 0x24 5+5x74 0+5x80 }
      - { series: 'tripcast_predictions_total{pipeline="well",instance="b"}', values: 0x180 }
      - { series: 'tripcast_learned_total{pipeline="well",instance="b"}', values: 0x180 }
      - { series: 'tripcast_predictions_total{pipeline="night"}', values: 500x90 503x89 }
      - { series: 'tripcast_learned_total{pipeline="night"}', values: 500x180 }
    alert_rule_test:
      - { alertname: TripcastNothingLearned, eval_time: 29m }
      - alertname: TripcastNothingLearned
        eval_time: 35m
        exp_alerts:
          - &brief
            exp_labels: { severity: critical, pipeline: brief }
            exp_annotations:
              summary: brief predicts, and learns nothing. See tripcast_set_aside_total, and whether ends arrive.
              runbook: docs/runbook.md#tripcastnothinglearned
      - alertname: TripcastNothingLearned
        eval_time: 160m
        exp_alerts:
          - *brief
          - &ill
            exp_labels: { severity: critical, pipeline: ill }
            exp_annotations:
              summary: ill predicts, and learns nothing. See tripcast_set_aside_total, and whether ends arrive.
              runbook: docs/runbook.md#tripcastnothinglearned

  - name: a city with a few trips an hour is reported once ten have taught it nothing
    interval: 5m
    input_series:
      - { series: 'tripcast_predictions_total{pipeline="ill"}', values: 100+0.2x100 }
      - { series: 'tripcast_learned_total{pipeline="ill"}', values: 100x100 }
      - { series: 'tripcast_predictions_total{pipeline="well"}', values: 100+0.2x100 }
      - { series: 'tripcast_learned_total{pipeline="well"}', values: 100+0.2x100 }
    alert_rule_test:
      - { alertname: TripcastNothingLearned, eval_time: 2h }
      - { alertname: TripcastNothingLearned, eval_time: 8h, exp_alerts: [*ill] }

  - name: topics that lose data are reported even after the service has gone, and lesser risks once they last
    interval: 1m
    input_series:
      - { series: 'tripcast_topic_problems{pipeline="ill",severity="error"}', values: 0 2 stale }
      - { series: 'tripcast_topic_problems{pipeline="thin",severity="warning"}', values: 17x20 }
      - { series: 'tripcast_topic_problems{pipeline="well",severity="error"}', values: 0x20 }
      - { series: 'tripcast_topic_problems{pipeline="well",severity="warning"}', values: 0x10 1x9 }
    alert_rule_test:
      - alertname: TripcastTopicsLoseData
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: critical, pipeline: ill }
            exp_annotations:
              summary: Topics of ill are missing or set to lose data. Run tripcast pipeline check.
              runbook: docs/runbook.md#tripcasttopicslosedata
      - alertname: TripcastTopicsAtRisk
        eval_time: 18m
        exp_alerts:
          - exp_labels: { severity: warning, pipeline: thin }
            exp_annotations:
              summary: Topics of thin are less safe than planned. Run tripcast pipeline check.
              runbook: docs/runbook.md#tripcasttopicsatrisk

  - name: an ingest that is gone is reported, and a pipeline that never had one is not
    interval: 1m
    input_series:
      - { series: 'tripcast_ready{pipeline="ill",service="ingest"}', values: 1x2 stale }
      - { series: 'tripcast_ready{pipeline="fed",service="ingest"}', values: 1x20 }
      - { series: 'tripcast_ready{pipeline="well",service="enricher"}', values: 1x20 }
    alert_rule_test:
      - alertname: TripcastNoIngest
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: critical, pipeline: ill }
            exp_annotations:
              summary: "No ingest is at work on ill, so its feed is not read. Start one."
              runbook: docs/runbook.md#tripcastnoingest

  - name: a new column is reported for a day, and text in a column of numbers while it comes
    interval: 5m
    input_series:
      - { series: 'tripcast_ignored_values_total{pipeline="ill",column="wind"}', values: _x12 1+1x400 }
      - { series: 'tripcast_unreadable_values_total{pipeline="ill",column="side"}', values: 0+5x30 }
      - { series: 'tripcast_unreadable_values_total{pipeline="well",column="heat"}', values: 1x30 }
    alert_rule_test:
      - alertname: TripcastColumnIgnored
        eval_time: 2h
        exp_alerts:
          - exp_labels: { severity: warning, pipeline: ill, column: wind }
            exp_annotations:
              summary: "Readings of ill have the column wind, which it does not learn from."
              runbook: docs/runbook.md#tripcastcolumnignored
      - { alertname: TripcastColumnIgnored, eval_time: 26h }
      - alertname: TripcastColumnUnreadable
        eval_time: 2h
        exp_alerts:
          - exp_labels: { severity: warning, pipeline: ill, column: side }
            exp_annotations:
              summary: "ill takes side as a number, and gets text in it. Read the enricher's log."
              runbook: docs/runbook.md#tripcastcolumnunreadable
