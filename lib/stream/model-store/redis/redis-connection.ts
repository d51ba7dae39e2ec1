import type { Redis } from 'ioredis';
import { messageOf, TripcastError } from '../../../base/errors/tripcast-error.ts';

/** A connection that comes back by itself, and whose failures are one line with no secret in it. */
export class RedisConnection {
  /** HOST:PORT. */
  readonly address: string;
  /** Grows whenever the socket is lost: the next one may reach a server with other contents. */
  session = 0;
  readonly #client: Redis;
  #lastFailure: unknown = null;

  constructor(client: Redis, address: string) {
    this.#client = client;
    this.address = address;
    client.on('error', (error) => {
      this.#lastFailure = error;
    });
    client.on('close', () => this.session++);
  }

  async open(): Promise<void> {
    await this.use((client) => client.connect());
    // ioredis only mentions a failed SELECT, and carries on in database 0.
    if (this.#lastFailure !== null) throw this.#explained(this.#lastFailure);
    this.#client.on('ready', () => {
      this.#lastFailure = null;
    });
  }

  async use<Result>(commands: (client: Redis) => Promise<Result>): Promise<Result> {
    try {
      return await commands(this.#client);
    } catch (error) {
      if (error instanceof TripcastError) throw error;
      throw this.#explained(isReply(error) ? error : (this.#lastFailure ?? error));
    }
  }

  close(): void {
    this.#client.disconnect();
  }

  /** The cause is not attached: ioredis hangs a command's arguments on its errors, a password among them. */
  #explained(error: unknown): TripcastError {
    const at = `Redis at ${this.address}`;
    const said = messageOf(error)
      .split('\n')[0]
      .replace(/,? with args.*/, '')
      .replace(/\.$/, '')
      .slice(0, 160);
    const code = String((error as NodeJS.ErrnoException).code ?? '');
    if (/^(NOAUTH|WRONGPASS)/.test(said)) {
      const problem = said.startsWith('NOAUTH') ? 'wants a password' : 'refused the user or password';
      return new TripcastError('settings', `${at} ${problem}. Give --redis as redis://USER:PASSWORD@HOST:PORT.`);
    }
    if (/CERT|SIGNATURE|ALTNAME/.test(code)) {
      const fix = "Give --redis-ca its authority's certificate, and --redis the host name that it was issued for.";
      return new TripcastError('settings', `${at} has a certificate that is not trusted (${code}). ${fix}`);
    }
    if (isReply(error) && !/^(LOADING|BUSY|MASTERDOWN|READONLY)/.test(said)) {
      return new TripcastError(
        'settings',
        `${at} refused a command (${said}). Check --redis and the server's settings.`,
      );
    }
    const cause = code || (said.startsWith('Socket timeout') ? 'timed out' : 'connection closed');
    return new TripcastError(
      'unreachable',
      `${at} does not answer (${cause}). ` +
        'Start it (tripcast stack up), or check --redis; with TLS it starts with rediss://.',
    );
  }
}

function isReply(error: unknown): boolean {
  return error instanceof Error && error.name === 'ReplyError';
}
