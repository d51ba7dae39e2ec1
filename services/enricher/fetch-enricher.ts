import { TimeZone } from '../../lib/calendar/time-zone.ts';
import { Enricher } from '../../lib/enrichment/enricher.ts';
import { TripcastError } from '../../lib/errors/tripcast-error.ts';
import type { Fetched } from '../../lib/kafka/records.ts';
import type { Pipeline } from '../../lib/pipeline-log/pipeline.ts';
import { readReplays } from '../../lib/pipeline-log/replay-log.ts';
import { pipelineSettingsOf, readSettings } from '../../lib/pipeline-log/stored-settings.ts';
import type { PipelineEvent } from '../../schemas/events.ts';
import type { BatchItem } from '../../schemas/example-batch.ts';
import type { Station } from '../../schemas/reference.ts';
import type { Reject } from '../../schemas/results.ts';
import { Enrichers } from './enrichers.ts';
import { fixedEnrichment, fixSettingsBy } from './fix-settings.ts';
import { decodeOrRefuse, gapRejectOf, type Refusal, rejectOf } from './rejects.ts';
import { type Decoded, ReplayGuard, UNKNOWN_SEQUENCE } from './replay-guard.ts';

/** What came of one partition's fetch. */
export interface Enriched {
  readonly fetched: Fetched;
  readonly items: BatchItem[];
  readonly rejects: Reject[];
  readonly stations: Station[];
}

const TOO_EARLY = { reason: 'end_without_start', detail: 'It came before the first start or reading of the pipeline.' };

const isEvent = (input: Decoded): input is PipelineEvent => input.type !== 'Watermark' && input.type !== 'Refusal';

/** Turns fetched records into examples, outcomes and rejects. Every record becomes exactly one of them. */
export class FetchEnricher {
  readonly #pipeline: Pipeline;
  readonly #featureNames: readonly string[];
  readonly #guard: ReplayGuard;
  /** Null until the pipeline's settings are fixed; `#provisional` then says why an event did not fix them. */
  #enrichers: Enrichers | null = null;
  #provisional = new Enricher(pipelineSettingsOf({}));
  #zone = new TimeZone('UTC');

  constructor(pipeline: Pipeline, featureNames: readonly string[]) {
    this.#pipeline = pipeline;
    this.#featureNames = featureNames;
    this.#guard = new ReplayGuard(pipeline);
  }

  async enrich(fetches: readonly Fetched[]): Promise<Enriched[]> {
    const { codecs, topics } = this.#pipeline;
    for (const { records } of fetches) await codecs.learnSchemas(records.map(({ value }) => value));
    const isTable = ({ topic }: Fetched): boolean => topic === topics.stations || topic === topics.routes;
    const streams = fetches.filter((fetched) => !isTable(fetched));
    if (this.#enrichers === null) await this.#fixSettings(streams);
    const decoded: Decoded[][] = [];
    for (const fetched of streams) decoded.push(await this.#guard.vet(fetched.records, this.#decode(fetched)));
    await this.#enrichers?.catchUp(decoded.some((all) => all.some((one) => isEvent(one) && one.sequence === null)));
    const results = fetches.filter(isTable).map((fetched) => this.#checkTable(fetched));
    for (const [i, fetched] of streams.entries()) results.push(await this.#enrichStream(fetched, decoded[i]));
    await this.#refuseToRejectReplays(results);
    return results;
  }

  async #fixSettings(streams: readonly Fetched[]): Promise<void> {
    const pipeline = this.#pipeline;
    const events = streams.flatMap((fetched) => this.#decode(fetched).filter(isEvent));
    if (events.length === 0) return;
    const stored = await fixSettingsBy(pipeline, await readSettings(pipeline), this.#featureNames, events);
    const fixed = fixedEnrichment(pipeline.name, stored, this.#featureNames);
    this.#enrichers = fixed && new Enrichers(pipeline, fixed);
    this.#provisional = new Enricher(pipelineSettingsOf(stored));
    this.#zone = new TimeZone(pipelineSettingsOf(stored).timezone);
  }

  #decode({ records }: Fetched): Decoded[] {
    const { events } = this.#pipeline.codecs;
    const decode = (value: Buffer | null) => events.decode(value, this.#zone);
    return records.map((record) => decodeOrRefuse(decode, record));
  }

  async #enrichStream(fetched: Fetched, inputs: readonly Decoded[]): Promise<Enriched> {
    const result = resultOf(fetched);
    const enrichers = this.#enrichers;
    for (let i = 0; i < inputs.length; i++) {
      const input = inputs[i];
      if (input.type === 'Refusal') result.rejects.push(rejectOf(fetched, fetched.records[i], input, null));
      else if (input.type === 'Watermark') result.items.push(input);
      else if (enrichers === null) this.#add(result, i, input, this.#provisional.objection(input) ?? TOO_EARLY);
      else if (input.sequence === null) this.#add(result, i, input, enrichers.live.objection(input) ?? enrichers.live);
      else {
        const enricher = enrichers.loadedFor(input.sequence) ?? (await enrichers.loadFor(input.sequence));
        this.#add(result, i, input, enricher ?? UNKNOWN_SEQUENCE);
      }
    }
    return result;
  }

  #add(
    { fetched, items, rejects }: Enriched,
    index: number,
    event: PipelineEvent,
    by: Enricher | Omit<Refusal, 'type'>,
  ) {
    if (!(by instanceof Enricher)) rejects.push(rejectOf(fetched, fetched.records[index], by, event.id));
    else items.push(event.type === 'TripStarted' || event.type === 'Reading' ? by.start(event) : by.end(event));
  }

  /** Every enricher reads the tables for itself. This pass is only so that a bad entry is seen on the rejects topic. */
  #checkTable(fetched: Fetched): Enriched {
    const { codecs, topics } = this.#pipeline;
    const result = resultOf(fetched);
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

  /** A missing flag must not send a whole history to the rejects topic. */
  async #refuseToRejectReplays(results: readonly Enriched[]): Promise<void> {
    const pipeline = this.#pipeline;
    const strange = ({ reason, topic }: Reject): boolean =>
      reason === 'unknown_schema' && (topic === pipeline.topics.trips || topic === pipeline.topics.readings);
    if (pipeline.confluentFraming || !results.some(({ rejects }) => rejects.some(strange))) return;
    if (!(await readReplays(pipeline)).some((replay) => replay.confluentFraming)) return;
    const fix = 'Give the enricher the same --schema-registry.';
    throw new TripcastError('settings', `Pipeline "${pipeline.name}" was replayed with a schema registry. ${fix}`);
  }
}

function resultOf(fetched: Fetched): Enriched {
  return { fetched, items: [], rejects: fetched.lost > 0 ? [gapRejectOf(fetched)] : [], stations: [] };
}
