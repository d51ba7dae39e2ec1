import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { Point } from '../../base/geo/geodesic.ts';
import { oneLine, passingTrouble, requestJson } from './request-json.ts';
import type { Answer, Reply, RouteProvider, TravelMode } from './route-provider.ts';

export const GOOGLE_URL = 'https://routes.googleapis.com';

const MODES = { bicycle: 'BICYCLE', drive: 'DRIVE', walk: 'WALK', 'two-wheeler': 'TWO_WHEELER' } as const;
// Without `status` and `condition`, every element would look like a success.
const FIELD_MASK = 'originIndex,destinationIndex,status,condition,distanceMeters,duration';
/** google.rpc.Code: deadline exceeded, resource exhausted, aborted, internal, unavailable. */
const PASSING_CODES = [4, 8, 10, 13, 14];

interface Status {
  readonly code?: number;
  readonly message?: string;
}

/** An item of the reply's array. Items come in any order, zeros are left out, and an error may end the array. */
interface Element {
  readonly destinationIndex?: number;
  readonly status?: Status;
  readonly condition?: string;
  readonly distanceMeters?: number;
  readonly duration?: string;
  readonly error?: Status;
}

/** The Routes API's computeRouteMatrix. It asks for no traffic, which costs more and would not suit a stored table. */
export class GoogleRoutes implements RouteProvider {
  readonly name = 'Google';
  readonly billed = true;
  readonly maxDestinations = 625;
  readonly elementsPerMinute = 3000;
  readonly #endpoint: string;
  readonly #key: string;
  readonly #mode: TravelMode;

  constructor({ url, key, mode }: { url: string; key: string; mode: TravelMode }) {
    this.#endpoint = `${url.replace(/\/+$/, '')}/distanceMatrix/v2:computeRouteMatrix`;
    this.#key = key;
    this.#mode = mode;
  }

  async ask(origin: Point, destinations: readonly Point[], signal?: AbortSignal): Promise<Reply> {
    const waypoint = ({ latitude, longitude }: Point) => ({
      waypoint: { location: { latLng: { latitude, longitude } } },
    });
    const body = JSON.stringify({
      origins: [waypoint(origin)],
      destinations: destinations.map(waypoint),
      travelMode: MODES[this.#mode],
    });
    const headers = { 'Content-Type': 'application/json', 'X-Goog-Api-Key': this.#key, 'X-Goog-FieldMask': FIELD_MASK };
    const reply = await requestJson(this.#endpoint, { method: 'POST', headers, body }, signal);
    if (reply.kind === 'trouble') return reply;

    const items = [reply.body].flat().filter((item): item is Element => typeof item === 'object' && item !== null);
    const detail = this.#words(items.find(({ error }) => error)?.error);
    if (reply.status !== 200) return passingTrouble(reply, detail) ?? refuse(reply.status, detail);
    if (!Array.isArray(reply.body)) return { kind: 'trouble', problem: 'a reply that is no JSON array', billed: true };
    const elements = new Map(items.filter(({ error }) => !error).map((item) => [item.destinationIndex ?? 0, item]));
    const unanswered = { problem: detail || 'the reply left it out', passing: true };
    const answers = destinations
      .map((_, i) => elements.get(i))
      .map((element) => (element ? this.#answerOf(element) : unanswered));
    return { kind: 'answers', answers };
  }

  #answerOf({ status, condition, distanceMeters: metres = 0, duration = '0s' }: Element): Answer {
    if (status?.code)
      return { problem: this.#words(status) || `code ${status.code}`, passing: PASSING_CODES.includes(status.code) };
    if (condition === 'ROUTE_NOT_FOUND') return { way: null };
    const seconds = Number(/^(\d+(?:\.\d+)?)s$/.exec(duration)?.[1]);
    if (condition === 'ROUTE_EXISTS' && Number.isFinite(metres) && metres >= 0 && seconds >= 0)
      return { way: { metres, seconds } };
    return { problem: 'its element cannot be understood', passing: false };
  }

  /** Some of Google's messages quote the key. */
  #words(status: Status | undefined): string {
    return oneLine(String(status?.message ?? '').replaceAll(this.#key, '[key]'));
  }
}

function refuse(status: number, detail: string): never {
  const aboutKey = status === 401 || status === 403 || /API key/i.test(detail);
  const fix = aboutKey
    ? 'Check the key, and that its project has billing and the Routes API enabled.'
    : 'Check --google-url and --mode.';
  throw new TripcastError('provider', `Google refused the request (HTTP ${status}${detail && `, ${detail}`}). ${fix}`);
}
