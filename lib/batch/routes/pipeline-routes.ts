import type { Reference, Route } from '../../../schemas/reference.ts';
import type { Prediction } from '../../../schemas/results.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import type { Point } from '../../base/geo/geodesic.ts';
import { Enricher } from '../../core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../core/settings/pipeline-settings.ts';
import { ZoneIndex } from '../../core/zones/zone-index.ts';
import { offsetsOf, partitionsOf } from '../../stream/kafka/offsets.ts';
import { readRange } from '../../stream/kafka/read-log.ts';
import { decodeOwn, openPipeline, type Pipeline, type PipelineOptions } from '../../stream/topics/pipeline.ts';
import { publishTables, ReferenceLog } from '../../stream/topics/reference-log.ts';
import { amongRoutes, pairKey, type RiddenPair } from './missing-pairs.ts';

const RECENT_PREDICTIONS = 1_000_000;

/** A running pipeline, as a source of missing pairs and a home for their routes. */
export class PipelineRoutes {
  readonly #pipeline: Pipeline;
  readonly #reference: Partial<Reference>;

  private constructor(pipeline: Pipeline, reference: Partial<Reference>) {
    this.#pipeline = pipeline;
    this.#reference = reference;
  }

  static async open(options: PipelineOptions, signal?: AbortSignal): Promise<PipelineRoutes> {
    const pipeline = await openPipeline(options, { create: false, signal });
    try {
      return new PipelineRoutes(pipeline, (await new ReferenceLog(pipeline).news()) ?? {});
    } catch (error) {
      pipeline.close();
      throw error;
    }
  }

  get routes(): readonly Route[] {
    return this.#reference.routes ?? [];
  }

  /** The pairs of the latest predictions that were made without a route. */
  async pairs(signal?: AbortSignal): Promise<RiddenPair[]> {
    const pointOf = locator(this.#reference);
    const pairs = new Map<string, RiddenPair & { trips: number }>();
    for await (const predictions of this.#recentPredictions()) {
      signal?.throwIfAborted();
      for (const { origin, destination, routeMetres } of predictions) {
        if (routeMetres !== null || origin === '' || destination === '') continue;
        const key = pairKey({ origin, destination });
        const pair = pairs.get(key) ?? {
          origin,
          destination,
          trips: 0,
          from: pointOf(origin),
          to: pointOf(destination),
        };
        pair.trips++;
        pairs.set(key, pair);
      }
    }
    return [...pairs.values()];
  }

  /** Publishes the routes of pairs that the pipeline lacks, and gives their number. It replaces none. */
  async publish(routes: readonly Route[]): Promise<number> {
    const isHeld = amongRoutes(this.routes);
    return (await publishTables(this.#pipeline, { routes: routes.filter((route) => !isHeld(route)) })).routes;
  }

  close(): void {
    this.#pipeline.close();
  }

  async *#recentPredictions(): AsyncGenerator<Prediction[]> {
    const { cluster, codecs, topics } = this.#pipeline;
    const partitions = await partitionsOf(cluster, topics.predictions);
    const firsts = await offsetsOf(cluster, partitions, 'first');
    for (const [i, end] of (await offsetsOf(cluster, partitions, 'stable')).entries()) {
      const offset = Math.max(firsts[i].offset, end.offset - Math.ceil(RECENT_PREDICTIONS / partitions.length));
      for await (const records of readRange(cluster, { ...end, offset }, end.offset)) {
        await codecs.learnSchemas(records.map(({ value }) => value));
        yield records.map((record) => decodeOwn(codecs.predictions, topics.predictions, record));
      }
    }
  }
}

function locator({ stations, zones = [] }: Partial<Reference>): (id: string) => Point | null {
  const present = new Enricher(DEFAULT_SETTINGS, { stations }).stations(Date.now());
  const byId = new Map(present.map((station) => [canonicalId(station.id), station]));
  const zoneIndex = new ZoneIndex(zones);
  return (id) => byId.get(id) ?? zoneIndex.byId(id);
}
