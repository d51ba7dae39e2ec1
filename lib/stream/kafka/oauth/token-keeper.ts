import { messageOf } from '../../../base/errors/tripcast-error.ts';
import type { TokenSource } from './token-sources.ts';

/** A token is not offered in its last moments: the session that it opened would end before it was of use. */
export const EXPIRY_MARGIN_MS = 3000;
/** The rest of a token's life is the time for which its source may fail without anyone noticing. */
const RENEW_AT_SHARE = 0.7;
const UNKNOWN_LIFE_RENEW_MS = 60_000;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 8000;

/** Holds one token for all of a process's connections, and renews it in time. It sets no timer. */
export class TokenKeeper {
  readonly #source: TokenSource;
  readonly #now: () => number;
  #token = '';
  #usableUntil = 0;
  #renewAt = 0;
  #renewing: Promise<void> | null = null;
  #pauseMs = FIRST_PAUSE_MS;
  /** Why there is no token, once there is none. */
  #problem = '';

  constructor(source: TokenSource, now = Date.now) {
    this.#source = source;
    this.#now = now;
  }

  /** Call it often. It costs nothing until a renewal is due, and then works in the background. */
  keepFresh(): void {
    if (this.#renewing !== null || this.#now() < this.#renewAt) return;
    this.#renewing = this.#renew().finally(() => {
      this.#renewing = null;
    });
  }

  /** Waits only if the token in hand is of no use. An error's message is a line for a person. */
  async token(): Promise<string> {
    this.keepFresh();
    if (this.#now() >= this.#usableUntil) await this.#renewing;
    if (this.#now() >= this.#usableUntil) throw new Error(this.#problem);
    return this.#token;
  }

  accepted(): void {
    this.#pauseMs = FIRST_PAUSE_MS;
  }

  /** The token is not offered again unless its source gives it again. */
  refused(token: string, problem: string): void {
    if (token !== this.#token || this.#usableUntil === 0) return;
    this.#usableUntil = 0;
    this.#failed(problem);
  }

  async #renew(): Promise<void> {
    const { title, fix, obtain } = this.#source;
    try {
      const { value, lifetimeMs } = await obtain();
      const usableMs = (lifetimeMs ?? Infinity) - EXPIRY_MARGIN_MS;
      if (usableMs < FIRST_PAUSE_MS) throw new Error('gave a token that has expired, or is about to');
      const now = this.#now();
      this.#token = value;
      this.#usableUntil = now + usableMs;
      this.#renewAt = now + (lifetimeMs === null ? UNKNOWN_LIFE_RENEW_MS : RENEW_AT_SHARE * usableMs);
    } catch (error) {
      this.#failed(`${title} ${messageOf(error)}. ${fix}`);
    }
  }

  #failed(problem: string): void {
    this.#problem = problem;
    this.#renewAt = this.#now() + this.#pauseMs;
    this.#pauseMs = Math.min(LONGEST_PAUSE_MS, 2 * this.#pauseMs);
  }
}
