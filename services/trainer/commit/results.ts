import type { Predictor } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { partitionsOf } from '../../../lib/stream/kafka/offsets.ts';
import { partitionFor } from '../../../lib/stream/kafka/partitioner.ts';
import { PackedRecords } from '../../../lib/stream/kafka/protocol/encode-batch.ts';
import type { LogRecord, OutgoingRecord } from '../../../lib/stream/kafka/records.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import { observeLatency } from '../../../lib/stream/topics/progress.ts';
import type { ExampleLabels, Outcome } from '../../../schemas/examples.ts';
import type { JournalStep } from '../../../schemas/internal/records.ts';
import type { Evaluation, Notice, Prediction, ScoredOutcome, VersionInfo } from '../../../schemas/results.ts';
import type { Oddity, SetAsideReason, TrainerListener } from '../core/trainer-listener.ts';
import type { TrainerMetrics } from '../metrics.ts';
import { setAsideDetail } from './set-aside-detail.ts';
import type { Staged, VersionLog } from './version-log.ts';

export interface OutputPartitions {
  readonly predictions: number;
  readonly outcomes: number;
}

/** So long may partitions that were added stay unused. */
const PARTITIONS_AGE_MS = 1000;

export async function outputPartitionsOf({ cluster, topics }: Pipeline): Promise<OutputPartitions> {
  const countOf = async (topic: string) => (await partitionsOf(cluster, topic, PARTITIONS_AGE_MS)).length;
  return { predictions: await countOf(topics.predictions), outcomes: await countOf(topics.outcomes) };
}

/** All that one transaction of the trainer will hold. Nothing outside sees any of it until `release`. */
export class Results implements TrainerListener {
  /** Both by partition. */
  readonly predictions: PackedRecords[] = [];
  readonly outcomes: PackedRecords[] = [];
  readonly rejects: OutgoingRecord[] = [];
  readonly versions: OutgoingRecord[] = [];
  readonly notices: Notice[] = [];
  /** The input that these results came of, in the order taken, and the chunks of the commands among it. */
  readonly steps: JournalStep[] = [];
  readonly commandChunks: OutgoingRecord[] = [];
  /** The records of the examples topic among it: when each was sent. */
  readonly taken: Pick<LogRecord, 'timestamp'>[] = [];
  events = 0;
  inputBytes = 0;
  versionsMade = 0;
  readonly #codecs: Pipeline['codecs'];
  readonly #versionLog: VersionLog;
  readonly #settings: () => PipelineSettings;
  readonly #afterCommit: ((metrics: TrainerMetrics) => void)[] = [];

  /** `settings` are asked for only once the core has started, which may be after this. */
  constructor(
    { codecs }: Pipeline,
    versionLog: VersionLog,
    partitions: OutputPartitions,
    settings: () => PipelineSettings,
  ) {
    this.#settings = settings;
    this.spreadOver(partitions);
    this.#codecs = codecs;
    this.#versionLog = versionLog;
  }

  /** Takes up added partitions for the results still to come. */
  spreadOver({ predictions, outcomes }: OutputPartitions): void {
    while (this.predictions.length < predictions) this.predictions.push(new PackedRecords());
    while (this.outcomes.length < outcomes) this.outcomes.push(new PackedRecords());
  }

  /** A warm start's first version comes of no input. */
  get isEmpty(): boolean {
    return this.steps.length + this.versionsMade + this.versions.length === 0;
  }

  predicted(prediction: Prediction): void {
    const { id } = prediction;
    this.predictions[partitionFor(id, this.predictions.length)].add(id, prediction, this.#codecs.predictions);
  }

  scored(outcome: ScoredOutcome): void {
    const { id } = outcome;
    this.outcomes[partitionFor(id, this.outcomes.length)].add(id, outcome, this.#codecs.outcomes);
  }

  versioned(info: VersionInfo, predictor: Predictor): void {
    this.#versionLog.noteVersion(info, predictor);
    this.versionsMade++;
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

  setAside(reason: SetAsideReason, item: ExampleLabels | Outcome): void {
    const detail = setAsideDetail(reason, item, this.#settings());
    const reject = { reason, detail, id: item.id, topic: null, partition: null, offset: null, original: null };
    this.rejects.push({ key: item.id, value: this.#codecs.rejects.encode(reject) });
    this.#afterCommit.push((metrics) => metrics.setAside(reason));
  }

  oddity(kind: Oddity): void {
    this.#afterCommit.push((metrics) => metrics.oddity(kind));
  }

  /** Nothing more will come: only now is it known which of the versions are worth storing. */
  close(): void {
    for (const staged of this.#versionLog.stageVersions()) this.#stage(staged);
  }

  /** Kafka has committed these: hand them to the model store's content and to the metrics. */
  release(metrics: TrainerMetrics): void {
    for (const effect of this.#afterCommit) effect(metrics);
    const [predictions, outcomes] = [this.predictions, this.outcomes].map((partitions) =>
      partitions.reduce((sum, { length }) => sum + length, 0),
    );
    metrics.committed(predictions, outcomes);
    metrics.handled(this.events, predictions + outcomes);
    observeLatency(metrics, this.taken);
  }

  #stage({ records, apply }: Staged): void {
    this.versions.push(...records);
    this.#afterCommit.push(apply);
  }
}
