import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { TimeZone } from '../../lib/base/time/time-zone.ts';
import { Enricher } from '../../lib/core/enrichment/enricher.ts';
import { isPersonal } from '../../lib/core/features/personal-columns.ts';
import type { Fetched, LogRecord } from '../../lib/stream/kafka/records.ts';
import type { Logger } from '../../lib/stream/observability/logger.ts';
import { readFeed } from '../../lib/stream/topics/feed.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { decodeOrRefuse, type Refusal, rejectOf, withoutBytes } from '../../lib/stream/topics/rejects.ts';
import { readReplays } from '../../lib/stream/topics/replay-log.ts';
import { pipelineSettingsOf, readSettings } from '../../lib/stream/topics/stored-settings.ts';
import { checkColumns, type WishedColumns } from '../../lib/stream/topics/wished-columns.ts';
import { isEnd, isStart, type PipelineEvent } from '../../schemas/events.ts';
import type { Reject } from '../../schemas/results.ts';
import { ColumnWatch } from './column-watch.ts';
import { Enriched } from './enriched.ts';
import { Enrichers } from './enrichers.ts';
import { fixedEnrichment, fixSettingsBy } from './fix-settings.ts';
import { type Decoded, ReplayGuard, UNKNOWN_SEQUENCE } from './replay-guard.ts';

const TOO_EARLY = { reason: 'end_without_start', detail: 'It came before the first start or reading of the pipeline.' };

const isEvent = (input: Decoded): input is PipelineEvent => input.type !== 'Watermark' && input.type !== 'Refusal';

/** Turns fetched records into examples, outcomes and rejects. Every record becomes exactly one of them. */
export class FetchEnricher {
  readonly #pipeline: Pipeline;
  readonly #wish: WishedColumns;
  readonly #logger: Logger;
  readonly #guard: ReplayGuard;
  /** Null until the pipeline's settings are fixed; `#provisional` then says why an event did not fix them. */
  #enrichers: Enrichers | null = null;
  #provisional = new Enricher(pipelineSettingsOf({}));
  #columns: ColumnWatch | null = null;
  #takesPersonal = false;
  #zone = new TimeZone('UTC');
  readonly #decodeEvent = (value: Buffer | null) => this.#pipeline.codecs.events.decode(value, this.#zone);

  constructor(pipeline: Pipeline, wish: WishedColumns, logger: Logger) {
    this.#pipeline = pipeline;
    this.#wish = wish;
    this.#logger = logger;
    this.#guard = new ReplayGuard(pipeline);
  }

  async enrich(fetches: readonly Fetched[]): Promise<Enriched[]> {
    const { topics } = this.#pipeline;
    const isTable = ({ topic }: Fetched): boolean => topic === topics.stations || topic === topics.routes;
    const streams = fetches.filter((fetched) => !isTable(fetched));
    if (this.#enrichers === null) await this.#fixSettings(streams);
    this.#enrichers?.fetched();
    const results: Enriched[] = [];
    for (const fetched of fetches.filter(isTable)) results.push(await this.#checkTable(fetched));
    for (const fetched of streams) results.push(await this.#enrichStream(fetched));
    await this.#refuseToRejectReplays(results);
    return results;
  }

  async #fixSettings(streams: readonly Fetched[]): Promise<void> {
    const pipeline = this.#pipeline;
    for (const fetched of streams) await this.#learnSchemas(fetched);
    const events = streams.flatMap(({ records }) => records.map((record) => this.#decode(record)).filter(isEvent));
    if (events.length === 0) return;
    const stored = await fixSettingsBy(pipeline, await readSettings(pipeline), events, this.#logger);
    const fixed = fixedEnrichment(stored);
    if (fixed) checkColumns(pipeline.name, fixed.features, this.#wish, Boolean(stored.startingModel));
    this.#columns = fixed && new ColumnWatch(fixed);
    this.#enrichers = fixed && new Enrichers(pipeline, fixed);
    this.#takesPersonal = stored.target === null && (stored.features ?? []).some(({ name }) => isPersonal(name));
    this.#provisional = new Enricher(pipelineSettingsOf(stored));
    this.#zone = new TimeZone(pipelineSettingsOf(stored).timezone);
  }

  #learnSchemas({ records }: Fetched): Promise<void> {
    return this.#pipeline.codecs.learnSchemas(records.map(({ value }) => value));
  }

  #decode(record: LogRecord): Decoded {
    return decodeOrRefuse(this.#decodeEvent, record);
  }

  /** A record at a time, so that what is made of it is garbage at once. Kafka is asked only when a record needs it. */
  async #enrichStream(fetched: Fetched): Promise<Enriched> {
    const result = new Enriched(fetched);
    const enrichers = this.#enrichers;
    let [schemasAreFresh, guardIsFresh] = [false, false];
    for (const record of fetched.records) {
      let input = this.#decode(record);
      if (input.type === 'Refusal' && input.reason === 'unknown_schema' && !schemasAreFresh) {
        await this.#learnSchemas(fetched);
        schemasAreFresh = true;
        input = this.#decode(record);
      }
      if (this.#guard.suspects(record, input)) {
        if (!guardIsFresh) await this.#guard.refresh();
        guardIsFresh = true;
        if (this.#guard.suspects(record, input)) input = UNKNOWN_SEQUENCE;
      }
      if (input.type === 'Refusal') result.rejects.push(rejectOf(fetched, record, input, null));
      else if (input.type === 'Watermark') result.add(input);
      else if (enrichers === null)
        this.#add(result, record, input, this.#provisional.validationError(input) ?? TOO_EARLY);
      else {
        const enricher = enrichers.loadedFor(input.sequence) ?? (await enrichers.load(input.sequence));
        if (input.sequence === null && isStart(input)) this.#columns?.inspect(input, result.columnProblems);
        const validationError = input.sequence === null ? enricher?.validationError(input) : null;
        this.#add(result, record, input, validationError ?? enricher ?? UNKNOWN_SEQUENCE);
      }
    }
    if (this.#takesPersonal)
      for (const [i, reject] of result.rejects.entries()) result.rejects[i] = withoutBytes(reject);
    return result;
  }

  #add(result: Enriched, record: LogRecord, event: PipelineEvent, by: Enricher | Omit<Refusal, 'type'>): void {
    if (!(by instanceof Enricher)) result.rejects.push(rejectOf(result.fetched, record, by, event.id));
    else {
      if (isStart(event)) result.add(by.start(event));
      if (isEnd(event)) result.add(by.end(event));
    }
  }

  /** Every enricher reads the tables for itself. This pass is only so that a bad entry is seen on the rejects topic. */
  async #checkTable(fetched: Fetched): Promise<Enriched> {
    const { codecs, topics } = this.#pipeline;
    await this.#learnSchemas(fetched);
    const result = new Enriched(fetched);
    const check = (value: Buffer | null): null => {
      if (fetched.topic === topics.stations) result.stations.push(codecs.stations.decode(value));
      else codecs.routes.decode(value);
      return null;
    };
    for (const record of fetched.records) {
      const refusal = decodeOrRefuse(check, record);
      if (refusal) result.rejects.push(rejectOf(fetched, record, refusal, null));
    }
    return result;
  }

  /** A missing flag must not send a whole history or feed to the rejects topic. */
  async #refuseToRejectReplays(results: readonly Enriched[]): Promise<void> {
    const pipeline = this.#pipeline;
    const strange = ({ reason, topic }: Reject): boolean =>
      reason === 'unknown_schema' && (topic === pipeline.topics.trips || topic === pipeline.topics.readings);
    if (pipeline.confluentFraming || !results.some(({ rejects }) => rejects.some(strange))) return;
    const replayed = (await readReplays(pipeline)).some((replay) => replay.confluentFraming);
    if (!replayed && !(await readFeed(pipeline)).confluentFraming) return;
    const how = replayed ? 'was replayed' : 'is fed by ingest';
    const fix = 'Give the enricher the same --schema-registry.';
    throw new TripcastError('settings', `Pipeline "${pipeline.name}" ${how} with a schema registry. ${fix}`);
  }
}
