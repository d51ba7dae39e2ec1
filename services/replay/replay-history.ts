import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { withPersonalHashed } from '../../lib/core/features/personal-columns.ts';
import type { FeatureColumn } from '../../lib/core/settings/pipeline-settings.ts';
import type { History } from '../../lib/input/history.ts';
import { CommitSize } from '../../lib/stream/kafka/commit-size.ts';
import { KafkaFault } from '../../lib/stream/kafka/faults.ts';
import type { Logger } from '../../lib/stream/observability/logger.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { publishTables, referenceEnd, type Tables } from '../../lib/stream/topics/reference-log.ts';
import { readReplays } from '../../lib/stream/topics/replay-log.ts';
import { reportingThrottles } from '../../lib/stream/topics/throttling.ts';
import { isStart, type StreamKind } from '../../schemas/events.ts';
import type { ReplayEntry } from '../../schemas/internal/records.ts';
import { ChunkWriter } from './chunk-writer.ts';
import type { ReplayMetrics } from './metrics.ts';
import { paced } from './pace.ts';
import { checkFollows, isReplayOf, unfinished } from './replay-plan.ts';
import { StrayRows, strayWarning } from './stray-rows.ts';

export interface ReplayOptions {
  /** Event seconds per second; Infinity for no waiting. */
  readonly speed: number;
  /** No later history will come: release the ends that lie after the last start. */
  readonly flush: boolean;
  readonly metrics: ReplayMetrics;
  readonly logger: Logger;
  /** Stops after the chunk under way, with an AbortError. */
  readonly signal?: AbortSignal;
  onProgress?(rows: number, total: number): void;
}

/** `history` is null where there are only tables to publish, or a flush. */
export interface ReplayInput {
  readonly history: History | null;
  readonly tables: Tables;
  readonly stream: StreamKind;
  /** The pipeline's own. */
  readonly columns?: readonly FeatureColumn[];
}

export interface ReplayResult {
  /** What this call published: less than the files hold, where it resumed a replay or they were known. */
  rows: number;
  stations: number;
  routes: number;
  flushed: boolean;
}

const RESTART_PAUSE_MS = 500;
/** Failures in a row, with no chunk committed between them, before giving up. Each has already waited for Kafka. */
const ATTEMPTS = 4;
const MOST_COMMIT_EVENTS = 65_536;

/** Publishes a history once, however often it is interrupted, started again or cut off from Kafka. */
export async function replayHistory(
  pipeline: Pipeline,
  input: ReplayInput,
  options: ReplayOptions,
): Promise<ReplayResult> {
  const replay = new Replay(input, options, new CommitSize(MOST_COMMIT_EVENTS, pipeline.cluster.transactionTimeoutMs));
  for (let failures = 1; ; failures++) {
    const rowsBefore = replay.result.rows;
    const cluster = reportingThrottles(pipeline.cluster, options);
    try {
      await replay.attempt({ ...pipeline, cluster });
      return replay.result;
    } catch (error) {
      if (replay.result.rows > rowsBefore) failures = 1;
      if (!(error instanceof KafkaFault) || failures === ATTEMPTS) throw error;
      options.logger.warn(`${error.message} Going on from the last commit.`);
      options.metrics.restarted();
      await sleep(RESTART_PAUSE_MS, undefined, { signal: options.signal });
      if (error.type === 'FENCED') await replay.yieldToRival(pipeline);
    } finally {
      cluster.close();
    }
  }
}

class Replay {
  readonly result: ReplayResult = { rows: 0, stations: 0, routes: 0, flushed: false };
  readonly #id = randomUUID();
  readonly #input: ReplayInput;
  readonly #options: ReplayOptions;
  readonly #size: CommitSize;
  /** Null until the first. */
  #chunkAtTakeover: number | null = null;

  constructor(input: ReplayInput, options: ReplayOptions, size: CommitSize) {
    this.#size = size;
    this.#input = input;
    this.#options = options;
  }

  async attempt(pipeline: Pipeline): Promise<void> {
    const { history, stream } = this.#input;
    const { flush, metrics } = this.#options;
    const hasRows = history !== null && history.count > 0;
    // Refuses before fencing where it can, so that a mistaken call does not disturb a replay under way.
    // A later attempt fences first, or the read would wait for its own open transaction to time out.
    if (hasRows && this.#chunkAtTakeover === null) this.#findResumable(pipeline, await readReplays(pipeline), history);
    if (!hasRows) Object.assign(this.result, await publishTables(pipeline, this.#input.tables));
    if (!hasRows && !flush) return;
    const writer = await ChunkWriter.takeOver(pipeline, stream);
    const replays = await readReplays(pipeline);
    metrics.health.ready();
    let last = replays.at(-1);
    this.#chunkAtTakeover = last?.chunk ?? 0;
    if (hasRows) {
      const entry = this.#findResumable(pipeline, replays, history) ?? (await this.#begin(pipeline, last, history));
      if (!entry.finished) last = await this.#publish(writer, { ...entry, writer: this.#id }, history);
    }
    if (!flush || !last) return;
    if (!last.finished) throw unfinished(pipeline.name, last);
    if (!last.flushed) await writer.commit([], { ...last, flushed: true });
    this.result.flushed = true;
  }

  /** A timeout also fences. Only where another replay has written since must this one give way. */
  async yieldToRival(pipeline: Pipeline): Promise<void> {
    const last = (await readReplays(pipeline)).at(-1);
    if (!last || last.finished || last.writer === this.#id || last.chunk === this.#chunkAtTakeover) return;
    const fix = 'Let it finish, then run this one again if its files are different.';
    throw new TripcastError('state', `Another replay has taken over pipeline "${pipeline.name}". ${fix}`);
  }

  #findResumable({ name }: Pipeline, replays: readonly ReplayEntry[], history: History): ReplayEntry | undefined {
    const entry = replays.find((replay) => isReplayOf(replay, history));
    if (!entry) checkFollows(name, replays.at(-1), history);
    return entry;
  }

  async #begin(pipeline: Pipeline, last: ReplayEntry | undefined, history: History): Promise<ReplayEntry> {
    if (last?.flushed) {
      this.#options.logger.warn('The last replay was flushed, so results will differ from one backtest of all files.');
    }
    Object.assign(this.result, await publishTables(pipeline, this.#input.tables));
    return {
      ...(await referenceEnd(pipeline)),
      writer: this.#id,
      sources: history.sources,
      firstSequence: last ? last.firstSequence + last.rows : 0,
      rows: history.count,
      confluentFraming: pipeline.confluentFraming,
      eventsPublished: 0,
      chunk: last?.chunk ?? 0,
      time: -Infinity,
      finished: false,
      flushed: false,
    };
  }

  /** The order of events depends on the files alone, so a count is enough to say where to go on. */
  async #publish(writer: ChunkWriter, from: ReplayEntry, history: History): Promise<ReplayEntry> {
    const { speed, signal, metrics, onProgress } = this.#options;
    const pace = {
      firstSequence: from.firstSequence,
      ids: true,
      speed,
      resumeTime: from.time,
      size: this.#size,
      signal,
    };
    const strays = new StrayRows(history.count);
    let entry = from;
    let seen = 0;
    let rowsSeen = 0;
    for await (const chunk of paced(history, pace)) {
      const due = chunk.events.slice(Math.max(0, from.eventsPublished - seen));
      const events = due.map((event) => withPersonalHashed(event, this.#input.columns));
      seen += chunk.events.length;
      rowsSeen += chunk.rows;
      strays.see(chunk.events);
      if (events.length === 0 && !chunk.last) continue;
      signal?.throwIfAborted();
      // Were the pipeline's time left at a stray row's, every later file would be refused as older.
      const time = (chunk.last ? strays.found?.after : null) ?? chunk.time;
      const reached = { ...entry, eventsPublished: seen, time, finished: chunk.last };
      entry = await this.#size.timed(events.length, () => writer.commit(events, reached));
      const rows = events.filter(isStart).length;
      this.result.rows += rows;
      metrics.handled(rows, events.length);
      metrics.reached(time);
      onProgress?.(rowsSeen, history.count);
    }
    if (strays.found) this.#options.logger.warn(strayWarning(strays.found));
    return entry;
  }
}
