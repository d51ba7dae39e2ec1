import { isDeepStrictEqual } from 'node:util';
import { Enricher } from '../../lib/core/enrichment/enricher.ts';
import type { EnrichmentSettings } from '../../lib/core/settings/model-settings.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import {
  REFERENCE_START,
  readTables,
  readZones,
  referenceEnd,
  TablePlace,
} from '../../lib/stream/topics/reference-log.ts';
import { claimSettings, STORED_DEFAULTS } from '../../lib/stream/topics/stored-settings.ts';
import type { ReferenceOffsets } from '../../schemas/internal/records.ts';
import type { Released } from './sequencer.ts';

const combined = (pick: typeof Math.max, a: ReferenceOffsets, b: ReferenceOffsets): ReferenceOffsets => ({
  stationsOffset: pick(a.stationsOffset, b.stationsOffset),
  routesOffset: pick(a.routesOffset, b.routesOffset),
});

const tablesOf = (item: Released): ReferenceOffsets | undefined =>
  item !== 'flush' && item.type === 'Outcome' ? item.arrival?.tables : undefined;

/**
 * The stations, routes and zones with which the trainer enriches the places at which trips end. It reads the tables
 * only as far as the ends taken so far say, so a recovery finds the same places, however much was published since.
 */
export class ArrivalTables {
  readonly enricher: Enricher;
  readonly #pipeline: Pipeline;
  readonly #place = new TablePlace();
  /** How far the items in hand have asked. An end that was enriched before a table was made again asks past its end. */
  #asked = REFERENCE_START;
  #hasZones = false;

  private constructor(pipeline: Pipeline, enricher: Enricher) {
    this.#pipeline = pipeline;
    this.enricher = enricher;
  }

  static async open(pipeline: Pipeline, settings: EnrichmentSettings, saved = REFERENCE_START): Promise<ArrivalTables> {
    const tables = new ArrivalTables(pipeline, new Enricher(settings));
    await tables.#place.rewindIfRemade(pipeline);
    await tables.readUpTo(saved);
    return tables;
  }

  /** How far the tables have been read. */
  get offsets(): ReferenceOffsets {
    return this.#place.offsets;
  }

  /** Call it before the items are taken. */
  async prepareFor(items: readonly Released[]): Promise<void> {
    await this.#fixZones();
    const last = items.findLast(tablesOf);
    if (last === undefined) return;
    // Other offsets than ours may be those of a new table, so Kafka is asked at once.
    await this.#place.rewindIfRemade(this.#pipeline, isDeepStrictEqual(tablesOf(last), this.offsets) ? undefined : 0);
    this.#asked = this.offsets;
  }

  /** Until the first item, a warm pipeline may still be given zones. */
  async #fixZones(): Promise<void> {
    if (this.#hasZones) return;
    const { zones } = await claimSettings(this.#pipeline, {}, STORED_DEFAULTS);
    this.enricher.add({ zones: await readZones(this.#pipeline, zones) });
    this.#hasZones = true;
  }

  /** How far the tables must be read before the item is taken, or null if they have been. */
  wantedBy(item: Released): ReferenceOffsets | null {
    const wanted = tablesOf(item);
    return wanted !== undefined && this.#lacks(wanted) ? wanted : null;
  }

  async readUpTo(wanted: ReferenceOffsets): Promise<void> {
    if (!this.#lacks(wanted)) return;
    const asked = combined(Math.max, this.#asked, wanted);
    // A table that was deleted and made again is shorter, and reading past its end would wait for ever.
    const end = combined(Math.min, asked, await referenceEnd(this.#pipeline));
    this.enricher.add(await readTables(this.#pipeline, this.offsets, end));
    [this.#place.offsets, this.#asked] = [end, asked];
  }

  #lacks({ stationsOffset, routesOffset }: ReferenceOffsets): boolean {
    return stationsOffset > this.#asked.stationsOffset || routesOffset > this.#asked.routesOffset;
  }
}
