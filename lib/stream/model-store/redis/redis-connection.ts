import { once } from 'node:events';
import type { Redis } from 'ioredis';
import { TripcastError } from '../../../base/errors/tripcast-error.ts';
import { explainRedis, isReply, wrongMode } from './redis-faults.ts';

/** A connection that comes back by itself, and whose failures are one line with no secret in it. */
export class RedisConnection {
  /** HOST:PORT, or the Sentinels' and the primary's name. */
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
    client.on('ready', () => {
      this.#lastFailure = null;
    });
  }

  async open(): Promise<void> {
    // `once` rejects at the first error. `connect` alone would ask Sentinels for ever, and pass over a failed SELECT.
    await this.use((client) => Promise.all([once(client, 'ready'), client.connect()]));
    // A user who may not ask is told by the first command that a cluster refuses.
    const info = await this.use((client) =>
      client.info('server').catch((error) => (isReply(error) ? '' : Promise.reject(error))),
    );
    const mode = /^(?:redis|server)_mode:(\w+)/m.exec(info)?.[1];
    if (mode === 'cluster' || mode === 'sentinel') throw wrongMode(mode, this.address);
  }

  async use<Result>(commands: (client: Redis) => Promise<Result>): Promise<Result> {
    try {
      return await commands(this.#client);
    } catch (error) {
      if (error instanceof TripcastError) throw error;
      throw explainRedis(isReply(error) ? error : (this.#lastFailure ?? error), this.address);
    }
  }

  close(): void {
    this.#client.disconnect();
  }
}
