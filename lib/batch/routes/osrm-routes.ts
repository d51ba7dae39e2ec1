import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { Point } from '../../base/geo/geodesic.ts';
import { oneLine, passingTrouble, requestJson } from './request-json.ts';
import type { Answer, Reply, RouteProvider, TravelMode } from './route-provider.ts';

// A server answers by the profile that its map was built with. Only a proxy before several reads this word.
const PROFILES = { bicycle: 'bike', drive: 'driving', walk: 'foot', 'two-wheeler': 'driving' } as const;
/** OSRM moves a point to the nearest road however far that is, even onto another country's map. */
const MAX_SNAP_METRES = 1000;

interface Table {
  readonly code?: string;
  readonly message?: string;
  readonly distances?: readonly (readonly (number | null)[])[];
  readonly durations?: readonly (readonly (number | null)[])[];
  readonly sources?: readonly { readonly distance?: number }[];
  readonly destinations?: readonly { readonly distance?: number }[];
}

/** The `table` service of an OSRM server. */
export class OsrmRoutes implements RouteProvider {
  readonly name = 'OSRM';
  readonly billed = false;
  /** With the origin, osrm-routed's default --max-table-size. */
  readonly maxDestinations = 99;
  readonly elementsPerMinute = Infinity;
  readonly #service: string;
  readonly #query: string;
  readonly #headers: Record<string, string> = {};

  constructor({ url, mode }: { url: string; mode: TravelMode }) {
    const { origin, pathname, search, username, password } = new URL(url);
    this.#service = `${origin}${pathname.replace(/\/+$/, '')}/table/v1/${PROFILES[mode]}`;
    this.#query = search.replace('?', '&');
    const credentials = Buffer.from(`${decodeURIComponent(username)}:${decodeURIComponent(password)}`);
    if (username !== '') this.#headers.Authorization = `Basic ${credentials.toString('base64')}`;
  }

  async ask(origin: Point, destinations: readonly Point[], signal?: AbortSignal): Promise<Reply> {
    const places = [origin, ...destinations].map(
      ({ latitude, longitude }) => `${longitude.toFixed(6)},${latitude.toFixed(6)}`,
    );
    const query = `sources=0&destinations=${destinations.map((_, i) => i + 1).join(';')}&annotations=duration,distance`;
    const reply = await requestJson(
      `${this.#service}/${places.join(';')}?${query}${this.#query}`,
      { headers: this.#headers },
      signal,
    );
    if (reply.kind === 'trouble') return reply;

    const table: Table = reply.body ?? {};
    if (table.code === 'Ok') return { kind: 'answers', answers: destinations.map((_, i) => answerOf(table, i)) };
    if (table.code === 'NoTable') return { kind: 'answers', answers: destinations.map(() => ({ way: null })) };
    // One place with no road fails a whole request: smaller ones single it out.
    const smallerMayDo = table.code === 'TooBig' || table.code === 'NoSegment' || reply.status === 414;
    if (smallerMayDo && destinations.length > 1) return { kind: 'too_many_destinations' };
    const detail = oneLine(table.message) || oneLine(table.code);
    if (table.code === 'NoSegment') return { kind: 'answers', answers: [{ problem: detail, passing: false }] };
    const trouble = passingTrouble(reply, detail);
    if (trouble !== null) return trouble;
    throw new TripcastError(
      'provider',
      `${new URL(this.#service).host} gave no table (HTTP ${reply.status}${detail && `, ${detail}`}). Give --osrm the root address of an OSRM server.`,
    );
  }
}

function answerOf({ distances, durations, sources, destinations }: Table, i: number): Answer {
  const snapMetres = Math.max(sources?.[0]?.distance ?? 0, destinations?.[i]?.distance ?? 0);
  if (snapMetres > MAX_SNAP_METRES) {
    return {
      problem: `one end is ${(snapMetres / 1000).toFixed(1)} km from any road on the server's map`,
      passing: false,
    };
  }
  const [metres, seconds] = [distances?.[0]?.[i], durations?.[0]?.[i]];
  if (metres === null || seconds === null) return { way: null };
  if (typeof metres !== 'number' || typeof seconds !== 'number')
    return { problem: 'the reply left it out', passing: false };
  return { way: { metres: Math.max(0, Math.round(metres)), seconds: Math.max(0, Math.round(seconds)) } };
}
