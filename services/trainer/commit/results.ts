import type { OutgoingRecord } from '../../../lib/kafka/records.ts';
import type { Predictor } from '../../../lib/models/model.ts';
import type { Pipeline } from '../../../lib/pipeline-log/pipeline.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import type { JournalStep } from '../../../schemas/internal/records.ts';
import type { Evaluation, Notice, Prediction, ScoredOutcome, VersionInfo } from '../../../schemas/results.ts';
import type { Oddity, SetAsideReason, TrainerSink } from '../core/trainer-sink.ts';
import type { TrainerMetrics } from '../metrics.ts';
import type { Staged, VersionLog } from './version-log.ts';

/** All that one transaction of the trainer will hold. Nothing outside sees any of it until `release`. */
export class Results implements TrainerSink {
  readonly predictions: OutgoingRecord[] = [];
  readonly outcomes: OutgoingRecord[] = [];
  readonly rejects: OutgoingRecord[] = [];
  readonly versions: OutgoingRecord[] = [];
  readonly notices: Notice[] = [];
  /** The input that these results came of, in the order taken, and the chunks of the commands among it. */
  readonly steps: JournalStep[] = [];
  readonly commandChunks: OutgoingRecord[] = [];
  events = 0;
  readonly #codecs: Pipeline['codecs'];
  readonly #versionLog: VersionLog;
  readonly #afterCommit: ((metrics: TrainerMetrics) => void)[] = [];

  constructor({ codecs }: Pipeline, versionLog: VersionLog) {
    this.#codecs = codecs;
    this.#versionLog = versionLog;
  }

  predicted(prediction: Prediction): void {
    this.predictions.push({ key: prediction.id, value: this.#codecs.predictions.encode(prediction) });
  }

  scored(outcome: ScoredOutcome): void {
    this.outcomes.push({ key: outcome.id, value: this.#codecs.outcomes.encode(outcome) });
  }

  versioned(info: VersionInfo, { parameters }: Predictor): void {
    this.#stage(this.#versionLog.stageVersion(info, parameters));
    this.#afterCommit.push((metrics) => metrics.versioned(info));
  }

  evaluated(evaluation: Evaluation): void {
    this.#stage(this.#versionLog.stageEvaluation(evaluation));
    this.#afterCommit.push((metrics) => metrics.evaluated(evaluation));
  }

  noticed(notice: Notice): void {
    this.notices.push(notice);
    this.#stage(this.#versionLog.stageNotice(notice));
    this.#afterCommit.push((metrics) => metrics.noticed(notice));
  }

  setAside(reason: SetAsideReason, item: Example | Outcome): void {
    const when = new Date(item.time).toISOString();
    const value = item.type === 'Outcome' && item.value !== null ? `, with the value ${item.value}` : '';
    const detail = `The trainer set aside the ${item.type === 'Example' ? 'start' : 'end'} at ${when}${value}.`;
    const reject = { reason, detail, id: item.id, topic: null, partition: null, offset: null, original: null };
    this.rejects.push({ key: item.id, value: this.#codecs.rejects.encode(reject) });
    this.#afterCommit.push((metrics) => metrics.setAside(reason));
  }

  oddity(kind: Oddity): void {
    this.#afterCommit.push((metrics) => metrics.oddity(kind));
  }

  /** Kafka has committed these: hand them to the registry's content and to the metrics. */
  release(metrics: TrainerMetrics): void {
    for (const effect of this.#afterCommit) effect(metrics);
    for (const _ of this.predictions) metrics.predicted();
    for (const _ of this.outcomes) metrics.scored();
    metrics.handled(this.events, this.predictions.length + this.outcomes.length);
  }

  #stage({ records, apply }: Staged): void {
    this.versions.push(...records);
    this.#afterCommit.push(apply);
  }
}
