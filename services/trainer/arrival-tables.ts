import { Enricher } from '../../lib/core/enrichment/enricher.ts';
import type { EnrichmentSettings } from '../../lib/core/settings/model-settings.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { REFERENCE_START, readTables, readZones, referenceEnd } from '../../lib/stream/topics/reference-log.ts';
import { claimSettings, STORED_DEFAULTS } from '../../lib/stream/topics/stored-settings.ts';
import type { ReferenceOffsets } from '../../schemas/internal/records.ts';
import type { Released } from './sequencer.ts';

const combined = (pick: typeof Math.max, a: ReferenceOffsets, b: ReferenceOffsets): ReferenceOffsets => ({
  stationsOffset: pick(a.stationsOffset, b.stationsOffset),
  routesOffset: pick(a.routesOffset, b.routesOffset),
});

/**
 * The stations, routes and zones with which the trainer enriches the places at which trips end. It reads the tables
 * only as far as the ends taken so far say, so a recovery finds the same places, however much was published since.
 */
export class ArrivalTables {
  readonly enricher: Enricher;
  offsets = REFERENCE_START;
  readonly #pipeline: Pipeline;
  #hasZones = false;

  private constructor(pipeline: Pipeline, enricher: Enricher) {
    this.#pipeline = pipeline;
    this.enricher = enricher;
  }

  static async open(pipeline: Pipeline, settings: EnrichmentSettings, saved = REFERENCE_START): Promise<ArrivalTables> {
    const tables = new ArrivalTables(pipeline, new Enricher(settings));
    await tables.readUpTo(saved);
    return tables;
  }

  /** Call it before items are taken. Until the first, a warm pipeline may still be given zones. */
  async fixZones(): Promise<void> {
    if (this.#hasZones) return;
    const { zones } = await claimSettings(this.#pipeline, {}, STORED_DEFAULTS);
    this.enricher.add({ zones: await readZones(this.#pipeline, zones) });
    this.#hasZones = true;
  }

  /** How far the tables must be read before the item is taken, or null if they have been. */
  wantedBy(item: Released): ReferenceOffsets | null {
    const wanted = item !== 'flush' && item.type === 'Outcome' ? item.arrival?.tables : undefined;
    return wanted !== undefined && this.#lacks(wanted) ? wanted : null;
  }

  async readUpTo(wanted: ReferenceOffsets): Promise<void> {
    if (!this.#lacks(wanted)) return;
    const offsets = combined(Math.max, this.offsets, wanted);
    // A table that was deleted and made again is shorter, and reading past its end would wait for ever.
    const end = combined(Math.min, offsets, await referenceEnd(this.#pipeline));
    this.enricher.add(await readTables(this.#pipeline, this.offsets, end));
    this.offsets = offsets;
  }

  #lacks({ stationsOffset, routesOffset }: ReferenceOffsets): boolean {
    return stationsOffset > this.offsets.stationsOffset || routesOffset > this.offsets.routesOffset;
  }
}
