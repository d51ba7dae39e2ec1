// Reference data. A trip meets the entry with the latest `validFrom` (ms since 1970 UTC) at or before its start.

export interface Station {
  readonly id: string;
  readonly name: string;
  readonly latitude: number;
  readonly longitude: number;
  readonly validFrom: number;
  /** Taken from trip rows, not from a table. Serves live events, HTTP and the map; replayed rows never use it. */
  readonly observed: boolean;
}

export interface Route {
  readonly origin: string;
  readonly destination: string;
  readonly metres: number;
  readonly seconds: number | null;
  readonly validFrom: number;
}

export interface Zone {
  readonly id: string;
  readonly name: string;
  /** Polygons, each an outer ring and then its holes; a ring is flat WGS84 longitude, latitude pairs. */
  readonly polygons: number[][][];
}

export interface Reference {
  readonly stations: readonly Station[];
  readonly routes: readonly Route[];
  readonly zones: readonly Zone[];
}

/** How far the stations and routes topics have been read. */
export interface ReferenceOffsets {
  readonly stationsOffset: number;
  readonly routesOffset: number;
}
