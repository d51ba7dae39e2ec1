groups:
  - name: tripcast
    rules:
      # A reason has no series until its first reject, and rate() would miss that first step. The sum has it.
      - record: instance:tripcast_rejects:sum
        expr: sum without (reason) (tripcast_rejects_total)

      - alert: TripcastStalled
        expr: tripcast_stalled == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: The {{ $labels.service }} of {{ $labels.pipeline }} has input and makes no progress. Read its log.
          runbook: docs/runbook.md#tripcaststalled

      - alert: TripcastNoTrainer
        expr: |
          count by (pipeline) (tripcast_ready{service=~"enricher|trainer"})
            unless count by (pipeline) (tripcast_trainer_active == 1)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No trainer is at work on {{ $labels.pipeline }}, so nothing is predicted. Start one.
          runbook: docs/runbook.md#tripcastnotrainer

      - alert: TripcastExamplesPilingUp
        # Every enricher reports the whole pipeline's figure.
        expr: max by (pipeline) (tripcast_overdue_records) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The trainer of {{ $labels.pipeline }} is missing or far behind, and its input fills Kafka's disks. Run tripcast pipeline check.
          runbook: docs/runbook.md#tripcastexamplespilingup

      - alert: TripcastNoEnricher
        expr: |
          count by (pipeline) (tripcast_ready{service="trainer"})
            unless count by (pipeline) (tripcast_ready{service="enricher"} == 1)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No enricher is at work on {{ $labels.pipeline }}, so nothing is predicted. Start one.
          runbook: docs/runbook.md#tripcastnoenricher

      - alert: TripcastLagging
        expr: sum by (pipeline, service) (tripcast_lag_records) > 1000
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.service }} of {{ $labels.pipeline }} is {{ $value }} records behind.
          runbook: docs/runbook.md#tripcastlagging

      - alert: TripcastWorseThanBaseline
        expr: max by (pipeline, baseline) (tripcast_evaluation_mae_ratio) > 1.05
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: The model of {{ $labels.pipeline }} errs more than {{ $labels.baseline }}. Consider a rollback.
          runbook: docs/runbook.md#tripcastworsethanbaseline

      - alert: TripcastStaleVersion
        expr: tripcast_serving_version_age_seconds > 86400 and increase(tripcast_learned_total[1d]) > 20000
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.pipeline }} learns, but has served one version for over a day. Is it pinned?"
          runbook: docs/runbook.md#tripcaststaleversion

      - alert: TripcastNothingLearned
        # Over an hour; over a day, for a quiet city; and since the start, which increase() misses before a first scrape.
        expr: |
          (sum by (pipeline) (increase(tripcast_predictions_total[1h])) >= 10
            unless sum by (pipeline) (increase(tripcast_learned_total[1h])) > 0)
          or (sum by (pipeline) (increase(tripcast_predictions_total[1d])) >= 10
            unless sum by (pipeline) (increase(tripcast_learned_total[1d])) > 0)
          or (sum by (pipeline) (tripcast_predictions_total) >= 10
            unless sum by (pipeline) (tripcast_learned_total) > 0)
        for: 30m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.pipeline }} predicts, and learns nothing. See tripcast_set_aside_total, and whether ends arrive."
          runbook: docs/runbook.md#tripcastnothinglearned

      - alert: TripcastRejectsRising
        expr: |
          sum by (pipeline, service) (rate(instance:tripcast_rejects:sum[10m]))
            / sum by (pipeline, service) (rate(tripcast_events_in_total[10m])) > 0.01
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.service }} of {{ $labels.pipeline }} rejects over 1% of its input. Read the rejects topic.
          runbook: docs/runbook.md#tripcastrejectsrising

      - alert: TripcastNoIngest
        # Most pipelines have none, so this is for one that had.
        expr: |
          max by (pipeline) (max_over_time(tripcast_ready{service="ingest"}[1d]))
            unless max by (pipeline) (tripcast_ready{service="ingest"} == 1)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No ingest is at work on {{ $labels.pipeline }}, so its feed is not read. Start one.
          runbook: docs/runbook.md#tripcastnoingest

      - alert: TripcastColumnIgnored
        # For a day from when a column first appears.
        expr: |
          sum by (pipeline, column) (tripcast_ignored_values_total)
            unless sum by (pipeline, column) (tripcast_ignored_values_total offset 1d)
        labels: { severity: warning }
        annotations:
          summary: Readings of {{ $labels.pipeline }} have the column {{ $labels.column }}, which it does not learn from.
          runbook: docs/runbook.md#tripcastcolumnignored

      - alert: TripcastColumnUnreadable
        expr: sum by (pipeline, column) (increase(tripcast_unreadable_values_total[1h])) >= 10
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.pipeline }} takes {{ $labels.column }} as a number, and gets text in it. Read the enricher's log."
          runbook: docs/runbook.md#tripcastcolumnunreadable

      - alert: TripcastRecordsLost
        # Loss is usually found at start, before the first scrape, when the counter has no earlier value.
        expr: tripcast_records_lost_total > 0 unless tripcast_records_lost_total == tripcast_records_lost_total offset 1h
        labels: { severity: critical }
        annotations:
          summary: Retention deleted input that the {{ $labels.service }} of {{ $labels.pipeline }} had not read.
          runbook: docs/runbook.md#tripcastrecordslost

      - alert: TripcastTopicsLoseData
        # No wait: a liveness probe soon restarts the service, which then refuses to start and has no metrics.
        expr: max by (pipeline) (max_over_time(tripcast_topic_problems{severity="error"}[15m])) > 0
        labels: { severity: critical }
        annotations:
          summary: Topics of {{ $labels.pipeline }} are missing or set to lose data. Run tripcast pipeline check.
          runbook: docs/runbook.md#tripcasttopicslosedata

      - alert: TripcastTopicsAtRisk
        expr: max by (pipeline) (tripcast_topic_problems{severity="warning"}) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Topics of {{ $labels.pipeline }} are less safe than planned. Run tripcast pipeline check.
          runbook: docs/runbook.md#tripcasttopicsatrisk

      - alert: TripcastRedisDown
        expr: tripcast_redis_up == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Redis does not answer the trainer of {{ $labels.pipeline }}, so servers keep an old version.
          runbook: docs/runbook.md#tripcastredisdown
