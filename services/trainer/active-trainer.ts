import { messageOf, TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import type { PipelineSettings } from '../../lib/core/settings/pipeline-settings.ts';
import { BackgroundCommit } from '../../lib/stream/kafka/background-commit.ts';
import { type CommitSize, inPieces } from '../../lib/stream/kafka/commit-size.ts';
import { LogReader } from '../../lib/stream/kafka/log-reader.ts';
import {
  type Fetched,
  type LogRecord,
  type Position,
  positionAfter,
  type TopicPartition,
} from '../../lib/stream/kafka/records.ts';
import type { Assignment } from '../../lib/stream/kafka/work-in-group.ts';
import type { RedisConnection } from '../../lib/stream/model-store/redis/redis-connection.ts';
import { keysOf } from '../../lib/stream/model-store/redis/redis-layout.ts';
import { RedisMirror } from '../../lib/stream/model-store/redis/redis-mirror.ts';
import { FAR_BEHIND_BYTES } from '../../lib/stream/model-store/retention.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { reportProgress } from '../../lib/stream/topics/progress.ts';
import type { ServiceContext } from '../../lib/stream/topics/run-service.ts';
import { topicIdsOf } from '../../lib/stream/topics/topic-ids.ts';
import { Checkpoint } from './commit/checkpoint.ts';
import { type OutputPartitions, outputPartitionsOf, Results } from './commit/results.ts';
import type { TrainerMetrics } from './metrics.ts';
import { obeyCommand } from './obey-command.ts';
import { numberToReissue } from './recovery/number-to-reissue.ts';
import { COMMANDS, REISSUE, SETTLE, TOGETHER } from './recovery/rerun-journal.ts';
import type { Recovered } from './recovery/take-over.ts';
import { SettleBarrier } from './settle-barrier.ts';

export interface TrainerOptions extends ServiceContext<TrainerMetrics> {
  readonly redis: RedisConnection;
  /** The most events between two snapshots. */
  readonly snapshotInterval?: number | undefined;
}

export const DEFAULT_SNAPSHOT_INTERVAL = 500_000;
/** Of one fetch, shared among the partitions, though each may take a whole batch. */
const FETCH_BYTES = 1024 * 1024;
/** Learning goes on during a commit until this much input waits for the next: about 30,000 events. */
export const MOST_COMMIT_BYTES = 3 * 1024 * 1024;
const LAST_MIRROR_MS = 2000;
/**
 * A commit stores only the newest of its versions and a few older ones, so a fast replay stores fewer if it commits less
 * often. One with this many versions waits for more input, for so long in all and for so long after the last.
 */
const BURST = { versions: 32, longestMs: 1000, quietMs: 50 };

const bytesOf = ({ value }: LogRecord): number => value?.length ?? 0;

/** The trainer at work: takes examples and commands, and commits what comes of them. */
export class ActiveTrainer {
  readonly #pipeline: Pipeline;
  readonly #options: TrainerOptions;
  readonly #recovered: Recovered;
  readonly #checkpoint: Checkpoint;
  readonly #commits = new BackgroundCommit();
  readonly #size: CommitSize;
  readonly #barrier: SettleBarrier;
  /** Each partition of the examples, and then the commands. */
  readonly #taken: Position[];
  #committed: readonly Position[];
  #mirror: RedisMirror | null = null;
  #topicIds: readonly string[] = [];
  #outputPartitions: OutputPartitions;
  /** What the next commit will hold. */
  #results: Results;
  #lastInputMs = 0;
  #lastCommitMs = 0;

  constructor(pipeline: Pipeline, recovered: Recovered, size: CommitSize, options: TrainerOptions) {
    const { metrics, snapshotInterval = DEFAULT_SNAPSHOT_INTERVAL } = options;
    this.#pipeline = pipeline;
    this.#options = options;
    this.#recovered = recovered;
    this.#checkpoint = new Checkpoint(pipeline, { ...recovered, metrics, snapshotInterval });
    this.#outputPartitions = recovered.outputPartitions;
    this.#results = this.#beginResults();
    this.#size = size;
    this.#barrier = new SettleBarrier(pipeline, options.logger);
    const { exampleOffsets, commandOffset } = recovered.place;
    const examples = exampleOffsets.map((offset, partition) => ({
      topic: pipeline.topics.examples,
      partition,
      offset,
    }));
    this.#taken = [...examples, { topic: pipeline.topics.commands, partition: 0, offset: commandOffset }];
    this.#committed = [...this.#taken];
  }

  async work(assignment: Assignment): Promise<void> {
    const { topics, partitions } = this.#pipeline;
    const { trainerState, versionLog } = this.#recovered;
    const reader = new LogReader(assignment.cluster, this.#taken, Math.ceil(FETCH_BYTES / partitions));
    const isWanted = ({ topic, partition }: TopicPartition): boolean =>
      topic === topics.commands || trainerState.sequencer.wants(partition);
    this.#commits.onEnd = () => reader.interrupt();
    assignment.ending.addEventListener('abort', () => reader.interrupt());
    void reportProgress(assignment, { committed: () => this.#committed, isWanted }, this.#options.metrics.health);
    try {
      await this.#begin();
      while (!assignment.ending.aborted) {
        const fetches = await reader.poll(isWanted);
        versionLog.isFarBehind = reader.backlogBytes > FAR_BEHIND_BYTES;
        await reader.readAhead(isWanted);
        if (trainerState.started === null) await this.#startIfWarm();
        if (fetches.length > 0) await this.#takeUpPartitions();
        for (const piece of inPieces(fetches, this.#size, bytesOf)) {
          await this.#take(piece);
          this.#settleIfDue();
          await this.#commitIfDue(reader);
          if (assignment.ending.aborted) break;
        }
      }
      await this.#commitAll();
      await Promise.all([this.#checkpoint.finish(), this.#mirror?.settled(LAST_MIRROR_MS)]);
    } finally {
      this.#mirror?.close();
    }
  }

  async #begin(): Promise<void> {
    const { trainerState, versionLog } = this.#recovered;
    this.#topicIds = await topicIdsOf(this.#pipeline);
    const { hadVersion } = versionLog;
    if (!hadVersion) {
      // Whatever Redis has under this name is from an earlier pipeline. If Redis is down, the first version replaces it.
      await this.#options.redis.use((redis) => redis.del(Object.values(keysOf(this.#pipeline.name)))).catch(() => {});
      const core = trainerState.started?.core;
      if (core?.hasBegun) this.#results.versioned(core.serving.info, core.serving.predictor);
    }
    this.#openModelStore(true);
    if (hadVersion) this.#reissueIfDue();
    await this.#commitAll();
  }

  #reissueIfDue(): void {
    const { trainerState, versionLog } = this.#recovered;
    const core = trainerState.started?.core;
    const version = core?.hasBegun && versionLog.content ? numberToReissue(core, versionLog.content) : null;
    if (version === null) return;
    trainerState.reissue(version);
    this.#results.steps.push({ source: REISSUE, nextOffset: version, command: null });
    this.#options.logger.warn(
      `The recovered model is not the one that was stored, so it goes on as version ${version}.`,
    );
  }

  /** Another service may be the one that is given the model file. */
  async #startIfWarm(): Promise<void> {
    await this.#recovered.trainerState.startIfWarm();
    if (this.#recovered.trainerState.started) await this.#commitAll();
  }

  async #takeUpPartitions(): Promise<void> {
    this.#outputPartitions = await outputPartitionsOf(this.#pipeline);
    this.#results.spreadOver(this.#outputPartitions);
  }

  async #take(fetches: readonly Fetched[]): Promise<void> {
    const { topics, partitions } = this.#pipeline;
    for (const fetched of fetches) {
      if (fetched.remade || (fetched.lost > 0 && fetched.topic === topics.examples)) {
        const fix = 'It must keep its records until the trainer deletes them. Start another pipeline with --name.';
        throw new TripcastError('state', `Unread records were deleted from ${fetched.topic}. ${fix}`);
      }
      if (fetched.topic !== topics.commands) continue;
      // A command may name any version that the core has made, and only committed ones can be looked up.
      await this.#commitAll();
      this.#takeCommands(fetched, this.#results);
    }
    await this.#takeExamples(fetches.filter(({ topic, records }) => topic === topics.examples && records.length > 0));
    for (const fetched of fetches) {
      this.#taken[fetched.topic === topics.commands ? partitions : fetched.partition] = positionAfter(fetched);
    }
  }

  #settleIfDue(): void {
    const { trainerState } = this.#recovered;
    if (!trainerState.started?.core.wantsSettle || !this.#barrier.isPassedBy(this.#taken.slice(0, -1))) return;
    trainerState.settle();
    this.#results.steps.push({ source: SETTLE, nextOffset: 0, command: null });
  }

  async #commitIfDue(reader: LogReader): Promise<void> {
    const [isFull, nowMs] = [this.#results.inputBytes >= this.#size.limit, performance.now()];
    const waitMs = Math.min(this.#lastInputMs + BURST.quietMs, this.#lastCommitMs + BURST.longestMs) - nowMs;
    if (!isFull && this.#results.versionsMade >= BURST.versions && waitMs > 0) {
      setTimeout(() => reader.interrupt(), waitMs).unref();
    } else if (isFull || this.#commits.isIdle) {
      await this.#commits.idle();
      this.#lastCommitMs = nowMs;
      const taken = [...this.#taken];
      if (this.#results.isEmpty) this.#committed = taken;
      else this.#commits.begin(this.#commitResults().then(() => (this.#committed = taken)));
    }
    this.#checkpoint.throwIfFailed();
  }

  /** Commits the results so far. Those that come meanwhile go to the next commit. */
  async #commitResults(): Promise<void> {
    const results = this.#results;
    if (results.isEmpty) return;
    results.close();
    this.#results = this.#beginResults();
    this.#openModelStore(false);
    await this.#size.timed(results.inputBytes, () => this.#checkpoint.commit(results));
    this.#mirror?.nudge();
    for (const { kind, version, reason } of results.notices) {
      this.#options.logger.info({ version, reason }, `Notice: ${kind}.`);
    }
  }

  async #commitAll(): Promise<void> {
    await this.#commits.idle();
    await this.#commitResults();
  }

  #beginResults(): Results {
    const { trainerState, versionLog } = this.#recovered;
    const settings = () => trainerState.started?.settings as PipelineSettings;
    const results = new Results(this.#pipeline, versionLog, this.#outputPartitions, settings);
    trainerState.listener = results;
    return results;
  }

  #takeCommands({ records }: Fetched, results: Results): void {
    const core = this.#recovered.trainerState.started?.core;
    const { content } = this.#recovered.versionLog;
    for (const record of records) {
      const command = core && content ? obeyCommand(this.#pipeline, record, { core, content, results }) : null;
      if (!core) this.#options.logger.warn('A command came before the first version, and was passed over.');
      results.steps.push({ source: COMMANDS, nextOffset: record.offset + 1, command });
    }
  }

  async #takeExamples(fetches: readonly Fetched[]): Promise<void> {
    const results = this.#results;
    results.events += await this.#recovered.trainerState.take(fetches);
    if (fetches.length > 0) this.#lastInputMs = performance.now();
    if (fetches.length > 1) results.steps.push({ source: TOGETHER, nextOffset: fetches.length, command: null });
    for (const { partition, records } of fetches) {
      for (const record of records) {
        results.taken.push({ timestamp: record.timestamp });
        results.inputBytes += bytesOf(record);
      }
      results.steps.push({ source: partition, nextOffset: records[records.length - 1].offset + 1, command: null });
    }
  }

  /** Once there is a core, and so settings. A core that has only just begun has committed no version yet. */
  #openModelStore(recovered: boolean): void {
    const { trainerState, versionLog } = this.#recovered;
    if (this.#mirror || !trainerState.started) return;
    const { redis, metrics, logger } = this.#options;
    const { core, settings } = trainerState.started;
    const { pinned } = core.summary();
    const serving = recovered && core.hasBegun ? core.serving.info.version : null;
    const content = versionLog.open(settings, { serving, pinned });
    if (serving !== null) metrics.serving(serving);
    const evaluation = content.evaluations.at(-1);
    if (evaluation) metrics.evaluated(evaluation);
    metrics.redisUp = true;
    this.#mirror = new RedisMirror(redis, this.#pipeline.name, content, {
      topicIds: this.#topicIds,
      confirmLeader: () => this.#checkpoint.confirmLeader(),
      onTrouble(error) {
        if (error?.name === 'AbortError') return;
        if (error) logger.warn(`${messageOf(error)} Learning goes on, and Redis will be filled again.`);
        else if (!metrics.redisUp) logger.info('Redis is up to date again.');
        metrics.redisUp = error === null;
      },
    });
  }
}
