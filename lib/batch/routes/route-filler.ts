import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { counted } from '../../base/text/counted.ts';
import type { MissingPair } from './missing-pairs.ts';
import { type Clock, RateLimit, WALL_CLOCK } from './rate-limit.ts';
import type { AnsweredPair } from './route-file.ts';
import type { Answer, RouteProvider } from './route-provider.ts';

export interface FillOptions {
  /** The spending cap. Every element that may have been billed counts, repeats too. */
  readonly maxElements: number;
  readonly elementsPerMinute?: number;
  readonly retries: number;
  /** Keeps a reply's answers. Nothing more is asked until it has. */
  save(answers: readonly AnsweredPair[]): Promise<void>;
  readonly onRetry?: (problem: string, seconds: number) => void;
  readonly signal?: AbortSignal;
  readonly clock?: Clock;
}

export interface FillTally {
  elements: number;
  requests: number;
  found: number;
  noRoute: number;
  /** Pairs that got an error of their own. A later run asks for them again. */
  failed: number;
  firstFailure: string | null;
}

/** A provider that asks for a longer wait is out of quota for the day. */
const MAX_WAIT_SECONDS = 300;
const MAX_BACKOFF_SECONDS = 60;

/** Asks a provider for pairs, within a cap and a rate, and tries again where that can help. */
export class RouteFiller {
  readonly tally: FillTally = { elements: 0, requests: 0, found: 0, noRoute: 0, failed: 0, firstFailure: null };
  readonly #provider: RouteProvider;
  readonly #options: FillOptions;
  readonly #clock: Clock;
  readonly #rate: RateLimit;
  readonly #requestSize: number;

  constructor(provider: RouteProvider, options: FillOptions) {
    const { elementsPerMinute = provider.elementsPerMinute, clock = WALL_CLOCK } = options;
    this.#provider = provider;
    this.#options = options;
    this.#clock = clock;
    this.#rate = new RateLimit(elementsPerMinute, clock);
    this.#requestSize = Math.min(provider.maxDestinations, elementsPerMinute);
  }

  /** Takes pairs busiest first. The cap goes to the busiest, and each request is sent in its busiest pair's turn. */
  async fill(pairs: readonly MissingPair[]): Promise<void> {
    const requests: MissingPair[][] = [];
    const filling = new Map<string, MissingPair[]>();
    for (const pair of pairs.slice(0, this.#options.maxElements)) {
      const request = filling.get(pair.origin);
      if (request !== undefined && request.length < this.#requestSize) request.push(pair);
      else {
        requests.push([pair]);
        filling.set(pair.origin, requests[requests.length - 1]);
      }
    }
    for (const request of requests) await this.#ask(request, 0);
  }

  async #ask(wanted: readonly MissingPair[], attempt: number): Promise<void> {
    const { maxElements, retries, signal } = this.#options;
    const pairs = wanted.slice(0, maxElements - this.tally.elements);
    if (pairs.length === 0) return;
    await this.#rate.take(pairs.length, signal);
    const reply = await this.#provider.ask(
      pairs[0].from,
      pairs.map(({ to }) => to),
      signal,
    );
    this.tally.requests++;
    if (reply.kind === 'too_many_destinations') {
      const half = Math.ceil(pairs.length / 2);
      await this.#ask(pairs.slice(0, half), attempt);
      return this.#ask(pairs.slice(half), attempt);
    }
    if (reply.kind === 'answers') {
      this.tally.elements += pairs.length;
      const again = await this.#settle(pairs, reply.answers, attempt < retries);
      if (again.length > 0)
        await this.#retry(again, attempt, `${again.length} of ${counted(pairs.length, 'element')} failed`);
      return;
    }
    if (reply.billed && this.#provider.billed) this.tally.elements += pairs.length;
    if (attempt >= retries || (reply.waitSeconds ?? 0) > MAX_WAIT_SECONDS) {
      const fix = 'The answers so far are saved: run the same command again to go on.';
      throw new TripcastError('provider', `${this.#provider.name} keeps failing: ${reply.problem}. ${fix}`);
    }
    await this.#retry(pairs, attempt, reply.problem, reply.waitSeconds);
  }

  async #retry(pairs: readonly MissingPair[], attempt: number, problem: string, waitSeconds?: number): Promise<void> {
    const seconds = waitSeconds ?? Math.min(MAX_BACKOFF_SECONDS, 2 ** attempt);
    this.#options.onRetry?.(problem, seconds);
    await this.#clock.sleep(1000 * seconds, this.#options.signal);
    await this.#ask(pairs, attempt + 1);
  }

  /** Saves and counts what is settled, and gives the pairs to ask for again. */
  async #settle(pairs: readonly MissingPair[], answers: readonly Answer[], mayRetry: boolean): Promise<MissingPair[]> {
    const answered: AnsweredPair[] = [];
    const again: MissingPair[] = [];
    for (const [i, answer] of answers.entries()) {
      const { origin, destination } = pairs[i];
      if ('way' in answer) answered.push({ origin, destination, way: answer.way });
      else if (answer.passing && mayRetry) again.push(pairs[i]);
      else {
        this.tally.failed++;
        this.tally.firstFailure ??= `${origin} to ${destination}: ${answer.problem}`;
      }
    }
    for (const { way } of answered) this.tally[way === null ? 'noRoute' : 'found']++;
    await this.#options.save(answered);
    return again;
  }
}
