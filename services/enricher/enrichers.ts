import { Enricher } from '../../lib/core/enrichment/enricher.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { REFERENCE_START, ReferenceLog, readTables, readZones } from '../../lib/stream/topics/reference-log.ts';
import { readReplays } from '../../lib/stream/topics/replay-log.ts';
import type { ReplayEntry } from '../../schemas/internal/records.ts';
import type { FixedEnrichment } from './fix-settings.ts';

/** Partitions may stand in different replays, but seldom in more than two. */
const KEPT_REPLAYS = 2;

const holds = ({ firstSequence, rows }: ReplayEntry, sequence: number): boolean =>
  sequence >= firstSequence && sequence < firstSequence + rows;

/**
 * The enricher for each event. A live event meets all reference data published before it. A replayed one meets just
 * what its replay began with, so its features do not depend on how far this service lags.
 */
export class Enrichers {
  readonly #live: Enricher;
  readonly #pipeline: Pipeline;
  readonly #settings: FixedEnrichment;
  readonly #liveLog: ReferenceLog;
  #replays: readonly ReplayEntry[] = [];
  #replaysAreFresh = false;
  #liveIsFresh = false;
  #loaded: { replay: ReplayEntry; enricher: Enricher }[] = [];

  constructor(pipeline: Pipeline, settings: FixedEnrichment) {
    this.#pipeline = pipeline;
    this.#settings = settings;
    this.#liveLog = new ReferenceLog(pipeline);
    this.#live = new Enricher(settings);
  }

  /** Call after each fetch: whatever was published before those events is then seen. */
  fetched(): void {
    this.#replaysAreFresh = false;
    this.#liveIsFresh = false;
  }

  /** Undefined until `load` has brought it up to date. A live event has no sequence. */
  loadedFor(sequence: number | null): Enricher | undefined {
    if (sequence === null) return this.#liveIsFresh ? this.#live : undefined;
    for (const { replay, enricher } of this.#loaded) if (holds(replay, sequence)) return enricher;
    return undefined;
  }

  /** Null where no replay of this pipeline gave out the sequence number. */
  load(sequence: number | null): Promise<Enricher | null> {
    return sequence === null ? this.#loadLive() : this.#loadReplay(sequence);
  }

  async #loadLive(): Promise<Enricher> {
    const news = await this.#liveLog.news();
    if (news) this.#live.add(news);
    this.#live.tables = this.#liveLog.offsets;
    this.#liveIsFresh = true;
    return this.#live;
  }

  async #loadReplay(sequence: number): Promise<Enricher | null> {
    const pipeline = this.#pipeline;
    const find = (): ReplayEntry | undefined => this.#replays.find((replay) => holds(replay, sequence));
    if (!find() && !this.#replaysAreFresh) {
      this.#replays = await readReplays(pipeline);
      this.#replaysAreFresh = true;
    }
    const replay = find();
    if (!replay) return null;
    const tables = await readTables(pipeline, REFERENCE_START, replay);
    const enricher = new Enricher(this.#settings, {
      ...tables,
      zones: await readZones(pipeline, this.#settings.zones),
    });
    enricher.tables = { stationsOffset: replay.stationsOffset, routesOffset: replay.routesOffset };
    this.#loaded = [{ replay, enricher }, ...this.#loaded].slice(0, KEPT_REPLAYS);
    return enricher;
  }
}
