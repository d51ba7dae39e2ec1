import { type Codec, DecodeError } from '../../../schemas/codec.ts';
import type { ReferenceOffsets } from '../../../schemas/internal/records.ts';
import type { Reference, Route, Station, Zone } from '../../../schemas/reference.ts';
import { offsetsOf } from '../kafka/offsets.ts';
import { readRange } from '../kafka/read-log.ts';
import { readAttachment } from './attachments.ts';
import type { Pipeline } from './pipeline.ts';
import { readSettings } from './stored-settings.ts';
import { idsOf } from './topic-ids.ts';

export type Tables = Pick<Reference, 'stations' | 'routes'>;

export const REFERENCE_START: ReferenceOffsets = { stationsOffset: 0, routesOffset: 0 };

/** Past every station and route that has been published. */
export async function referenceEnd({ cluster, topics }: Pipeline): Promise<ReferenceOffsets> {
  const partitions = [topics.stations, topics.routes].map((topic) => ({ topic, partition: 0 }));
  const [stations, routes] = await offsetsOf(cluster, partitions, 'end');
  return { stationsOffset: stations.offset, routesOffset: routes.offset };
}

/** In the order published. A record that cannot be read is left out here; an enricher puts it on the rejects topic. */
export async function readTables(pipeline: Pipeline, from: ReferenceOffsets, to: ReferenceOffsets): Promise<Tables> {
  const { topics, codecs } = pipeline;
  return {
    stations: await readTable(pipeline, topics.stations, codecs.stations, from.stationsOffset, to.stationsOffset),
    routes: await readTable(pipeline, topics.routes, codecs.routes, from.routesOffset, to.routesOffset),
  };
}

export async function readZones(pipeline: Pipeline, digest: string | null | undefined): Promise<readonly Zone[]> {
  return digest ? readAttachment<Zone[]>(pipeline, digest) : [];
}

/** How far a reader has come in the tables. One that is deleted and made again is read from its beginning. */
export class TablePlace {
  offsets = REFERENCE_START;
  #topicIds: readonly string[] = [];

  async rewindIfRemade({ cluster, topics }: Pipeline, maxAgeMs?: number): Promise<void> {
    const ids = await idsOf(cluster, [topics.stations, topics.routes], maxAgeMs);
    // The other table is then read twice, which changes nothing.
    if (this.#topicIds.some((id, i) => id !== ids[i])) this.offsets = REFERENCE_START;
    this.#topicIds = ids;
  }
}

/** Each call of `news` gives what was published since the last: for `Enricher.add`. */
export class ReferenceLog {
  readonly #pipeline: Pipeline;
  readonly #place = new TablePlace();
  #zonesFixed = false;

  constructor(pipeline: Pipeline) {
    this.#pipeline = pipeline;
  }

  /** How far `news` has read. */
  get offsets(): ReferenceOffsets {
    return this.#place.offsets;
  }

  /** Null when there is nothing new, which costs one small request once the pipeline's settings are fixed. */
  async news(): Promise<Partial<Reference> | null> {
    const pipeline = this.#pipeline;
    const digest = this.#zonesFixed ? null : (await readSettings(pipeline)).zones;
    const zones = await readZones(pipeline, digest);
    const end = await referenceEnd(pipeline);
    await this.#place.rewindIfRemade(pipeline);
    const tables = await readTables(pipeline, this.#place.offsets, end);
    this.#place.offsets = end;
    this.#zonesFixed = digest !== undefined;
    if (zones.length > 0) return { ...tables, zones };
    return tables.stations.length + tables.routes.length > 0 ? tables : null;
  }
}

/** Publishes the entries that the pipeline does not hold already, so that replays do not pile up copies. */
export async function publishTables(pipeline: Pipeline, { stations = [], routes = [] }: Partial<Tables>) {
  const { topics, codecs, publisher } = pipeline;
  const end = await referenceEnd(pipeline);
  const held = await readTables(pipeline, REFERENCE_START, { ...end, ...(routes.length === 0 && { routesOffset: 0 }) });
  const stationKey = ({ id, validFrom, observed }: Station): string => JSON.stringify([id, validFrom, observed]);
  const routeKey = ({ origin, destination, validFrom }: Route): string =>
    JSON.stringify([origin, destination, validFrom]);
  const newStations = changedRecords(stations, held.stations, stationKey, codecs.stations);
  const newRoutes = changedRecords(routes, held.routes, routeKey, codecs.routes);
  await publisher.publish([
    { topic: topics.stations, partition: 0, records: newStations },
    { topic: topics.routes, partition: 0, records: newRoutes },
  ]);
  return { stations: newStations.length, routes: newRoutes.length };
}

function changedRecords<Entry>(
  entries: readonly Entry[],
  held: readonly Entry[],
  keyOf: (entry: Entry) => string,
  codec: Codec<Entry>,
): { key: string; value: Buffer }[] {
  const latest = new Map(held.map((entry) => [keyOf(entry), entry]));
  return entries.flatMap((entry) => {
    const key = keyOf(entry);
    const value = codec.encode(entry);
    const before = latest.get(key);
    latest.set(key, entry);
    return before && codec.encode(before).equals(value) ? [] : [{ key, value }];
  });
}

async function readTable<Entry>(pipeline: Pipeline, topic: string, codec: Codec<Entry>, offset: number, end: number) {
  const entries: Entry[] = [];
  for await (const records of readRange(pipeline.cluster, { topic, partition: 0, offset }, end)) {
    await pipeline.codecs.learnSchemas(records.map(({ value }) => value));
    for (const { value } of records) {
      try {
        entries.push(codec.decode(value));
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
      }
    }
  }
  return entries;
}
