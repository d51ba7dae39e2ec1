import { randomUUID } from 'node:crypto';
import type { RedisConnection } from './redis-connection.ts';
import type { ModelStoreKeys } from './redis-layout.ts';

/** A command, the key that it changes, and its other arguments. */
export type Write = readonly [command: string, key: keyof ModelStoreKeys, ...rest: (string | number | Buffer)[]];

const CLAIM_MS = 60_000;

// KEYS: head, claim. ARGV: token.
const CLAIM = `
if redis.call('GET', KEYS[2]) ~= ARGV[1] then return 0 end
redis.call('HSET', KEYS[1], 'writer', ARGV[1])
return redis.call('DEL', KEYS[2])`;

// KEYS: head, then the others. ARGV: token, then for each write its length, command, key's index and arguments.
const WRITE = `
if redis.call('HGET', KEYS[1], 'writer') ~= ARGV[1] then return 0 end
local i = 2
while i <= #ARGV do
  local length = tonumber(ARGV[i])
  redis.call(ARGV[i + 1], KEYS[tonumber(ARGV[i + 2])], unpack(ARGV, i + 3, i + length))
  i = i + length + 1
end
return 1`;

// KEYS: head, then the others.
const TRY_WRITE = `
redis.call('HSET', KEYS[1], 'trial', 1)
return redis.call('HDEL', KEYS[1], 'trial')`;

/** Changes nothing, and rejects if a trainer could not write: Redis is a replica, is full, or allows no scripts. */
export async function checkWritable(connection: RedisConnection, keys: ModelStoreKeys): Promise<void> {
  const names = Object.values(keys);
  await connection.use((redis) => redis.eval(TRY_WRITE, names.length, ...names));
}

/**
 * The right to write a pipeline's keys, which one trainer has at a time.
 *
 * A counter kept in Redis would not survive a flush, so Kafka is asked instead: a trainer lays a claim, has Kafka
 * confirm that it still leads, and becomes the writer only if its claim is still there. A successor's claim, or a
 * flush, in between removes it. The right ends with the socket, since a restarted Redis may have an old token back.
 *
 * No request is sent twice: after any failure the trainer claims again, with a new token. So a request that was given
 * up and arrives late either lands before that claim, whose first write replaces all, or finds its token gone.
 */
export class RedisFence {
  readonly #connection: RedisConnection;
  readonly #keys: ModelStoreKeys;
  readonly #session: number;
  readonly token = randomUUID();

  private constructor(connection: RedisConnection, keys: ModelStoreKeys) {
    this.#connection = connection;
    this.#keys = keys;
    this.#session = connection.session;
  }

  /** Null if the claim was lost on the way. Rejects if `confirmLeader` does. */
  static async claim(connection: RedisConnection, keys: ModelStoreKeys, confirmLeader: () => Promise<void>) {
    const fence = new RedisFence(connection, keys);
    // Kafka is not troubled while Redis is down, and a replaced trainer does not even lay a claim.
    await connection.use((redis) => redis.ping());
    await confirmLeader();
    await connection.use((redis) => redis.set(keys.claim, fence.token, 'PX', CLAIM_MS));
    await confirmLeader();
    return (await fence.#run(CLAIM, [keys.head, keys.claim], [])) ? fence : null;
  }

  /** Applies all the writes at once, or none and answers false if the right is gone. */
  write(writes: readonly Write[]): Promise<boolean> {
    const names = Object.keys(this.#keys);
    const flat = writes.flatMap(([command, key, ...rest]) => [
      rest.length + 2,
      command,
      names.indexOf(key) + 1,
      ...rest,
    ]);
    return this.#run(WRITE, Object.values(this.#keys), flat);
  }

  async #run(script: string, keys: string[], rest: (string | number | Buffer)[]): Promise<boolean> {
    if (this.#connection.session !== this.#session) return false;
    const all = [script, keys.length, ...keys, this.token, ...rest];
    return (await this.#connection.use((redis) => redis.call('EVAL', all))) === 1;
  }
}
