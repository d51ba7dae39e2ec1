import { messageOf, TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { BackgroundCommit } from '../../lib/stream/kafka/background-commit.ts';
import { LogReader } from '../../lib/stream/kafka/log-reader.ts';
import type { Fetched, TopicPartition } from '../../lib/stream/kafka/records.ts';
import type { Shift } from '../../lib/stream/kafka/work-in-group.ts';
import type { RedisConnection } from '../../lib/stream/model-store/redis/redis-connection.ts';
import { RedisMirror } from '../../lib/stream/model-store/redis/redis-mirror.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { reportProgress } from '../../lib/stream/topics/progress.ts';
import type { ServiceContext } from '../../lib/stream/topics/run-service.ts';
import { Checkpoint } from './commit/checkpoint.ts';
import { Results } from './commit/results.ts';
import type { TrainerMetrics } from './metrics.ts';
import { obeyCommand } from './obey-command.ts';
import { COMMANDS } from './recovery/rerun-journal.ts';
import type { Recovered } from './recovery/take-over.ts';

export interface TrainerOptions extends ServiceContext<TrainerMetrics> {
  readonly redis: RedisConnection;
  /** The most events between two snapshots. */
  readonly snapshotInterval?: number | undefined;
}

export const DEFAULT_SNAPSHOT_INTERVAL = 500_000;
/** Of one fetch, shared among the partitions, though each may take a whole batch. */
const FETCH_BYTES = 1024 * 1024;
/** Learning goes on during a commit until this many events wait for the next. */
const UNCOMMITTED_EVENTS = 30_000;
const LAST_MIRROR_MS = 2000;

/** The trainer at work: takes examples and commands, and commits what comes of them. */
export class ActiveTrainer {
  readonly #pipeline: Pipeline;
  readonly #options: TrainerOptions;
  readonly #recovered: Recovered;
  readonly #checkpoint: Checkpoint;
  readonly #commits = new BackgroundCommit();
  #mirror: RedisMirror | null = null;
  /** What the next commit will hold. */
  #results: Results;

  constructor(pipeline: Pipeline, recovered: Recovered, options: TrainerOptions) {
    const { metrics, snapshotInterval = DEFAULT_SNAPSHOT_INTERVAL } = options;
    this.#pipeline = pipeline;
    this.#options = options;
    this.#recovered = recovered;
    this.#checkpoint = new Checkpoint(pipeline, { ...recovered, metrics, snapshotInterval });
    this.#results = this.#beginResults();
  }

  async work(shift: Shift): Promise<void> {
    const { topics, partitions } = this.#pipeline;
    const { place, learning } = this.#recovered;
    const examples = place.exampleOffsets.map((offset, partition) => ({ topic: topics.examples, partition, offset }));
    const commands = { topic: topics.commands, partition: 0, offset: place.commandOffset };
    const reader = new LogReader(shift.cluster, [...examples, commands], Math.ceil(FETCH_BYTES / partitions));
    const isWanted = ({ topic, partition }: TopicPartition): boolean =>
      topic === topics.commands || learning.sequencer.wants(partition);
    let committed = reader.positions;
    this.#commits.onEnd = () => reader.interrupt();
    shift.ending.addEventListener('abort', () => reader.interrupt());
    void reportProgress(shift, { committed: () => committed, isWanted }, this.#options.metrics.health);
    try {
      this.#openRegistry(true);
      while (!shift.ending.aborted) {
        const fetches = await reader.poll(isWanted);
        await reader.readAhead(isWanted);
        await this.#take(fetches);
        if (this.#commits.isIdle || this.#results.events >= UNCOMMITTED_EVENTS) {
          await this.#commits.idle();
          const { positions } = reader;
          if (this.#results.steps.length === 0) committed = positions;
          else this.#commits.begin(this.#commitResults().then(() => (committed = positions)));
        }
        this.#checkpoint.throwIfFailed();
      }
      await this.#commitAll();
      await Promise.all([this.#checkpoint.finish(), this.#mirror?.settled(LAST_MIRROR_MS)]);
    } finally {
      this.#mirror?.close();
    }
  }

  async #take(fetches: readonly Fetched[]): Promise<void> {
    const { topics } = this.#pipeline;
    for (const fetched of fetches) {
      if (fetched.topic !== topics.commands) continue;
      // A command may name any version that the core has made, and only committed ones can be looked up.
      await this.#commitAll();
      this.#takeCommands(fetched, this.#results);
    }
    for (const fetched of fetches)
      if (fetched.topic === topics.examples) await this.#takeExamples(fetched, this.#results);
  }

  /** Commits the results so far. Those that come meanwhile go to the next commit. */
  async #commitResults(): Promise<void> {
    const results = this.#results;
    if (results.steps.length === 0) return;
    this.#results = this.#beginResults();
    this.#openRegistry(false);
    await this.#checkpoint.commit(results);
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
    const { learning, versionLog, outputPartitions } = this.#recovered;
    const results = new Results(this.#pipeline, versionLog, outputPartitions);
    learning.sink = results;
    return results;
  }

  #takeCommands({ records }: Fetched, results: Results): void {
    const core = this.#recovered.learning.started?.core;
    const { content } = this.#recovered.versionLog;
    for (const record of records) {
      const command = core && content ? obeyCommand(this.#pipeline, record, { core, content, results }) : null;
      if (!core) this.#options.logger.warn('A command came before the first version, and was passed over.');
      results.steps.push({ source: COMMANDS, nextOffset: record.offset + 1, command });
    }
  }

  async #takeExamples({ topic, partition, records, lost }: Fetched, results: Results): Promise<void> {
    if (lost > 0) {
      const fix = 'It must keep its records until the trainer deletes them. Start another pipeline with --name.';
      throw new TripcastError('state', `Unread records were deleted from ${topic}. ${fix}`);
    }
    if (records.length === 0) return;
    results.events += await this.#recovered.learning.take(partition, records);
    for (const { timestamp } of records) results.taken.push({ timestamp });
    results.steps.push({ source: partition, nextOffset: records[records.length - 1].offset + 1, command: null });
  }

  /** Once there is a core, and so settings. A core that has only just begun has committed no version yet. */
  #openRegistry(recovered: boolean): void {
    const { learning, versionLog } = this.#recovered;
    if (this.#mirror || !learning.started) return;
    const { redis, metrics, logger } = this.#options;
    const { core, settings } = learning.started;
    const { predicted, pinned } = core.summary();
    const serving = recovered && predicted > 0 ? core.serving.info.version : null;
    const content = versionLog.open(settings, { serving, pinned });
    if (serving !== null) metrics.serving(serving);
    const evaluation = content.evaluations.at(-1);
    if (evaluation) metrics.evaluated(evaluation);
    metrics.redisUp = true;
    this.#mirror = new RedisMirror(redis, this.#pipeline.name, content, {
      confirmLeader: () => this.#checkpoint.confirmLeader(),
      onTrouble(error) {
        if (error) logger.warn(`${messageOf(error)} Learning goes on, and Redis will be filled again.`);
        else if (!metrics.redisUp) logger.info('Redis is up to date again.');
        metrics.redisUp = error === null;
      },
    });
  }
}
