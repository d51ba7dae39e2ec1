import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { messageOf, TripcastError } from '../../../base/errors/tripcast-error.ts';
import { RedisConnection } from './redis-connection.ts';
import { parseRedisUrl, type RedisUrl } from './redis-url.ts';

const TIMEOUT_MS = 5000;

export interface RedisAccess {
  /** A PEM file of authorities to trust for rediss://, in place of Node's own. */
  readonly caFile?: string | undefined;
  /** Do not fail if Redis is down now: calls fail until it is back. A wrong password or certificate still fails. */
  readonly waitForServer?: boolean;
}

const retryPauseMs = (attempt: number): number => Math.min(1000, 100 * attempt);

/** `parseRedisUrl` has the forms of `url`. */
export async function connectRedis(url: string, { caFile, waitForServer }: RedisAccess = {}): Promise<RedisConnection> {
  const parsed = parseRedisUrl(url);
  const { db, username, password } = parsed;
  const options = {
    ...whereTo(parsed, parsed.isTls ? { ca: await readAuthorities(caFile) } : undefined),
    db,
    username,
    password,
    protocol: 2,
    lazyConnect: true,
    connectTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
    retryStrategy: retryPauseMs,
    // A command is sent now or fails now. One that waited could land after its sender was replaced.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    // After a fail-over the old primary is read-only, and its name leads to the new one.
    reconnectOnError: (error) => error.message.startsWith('READONLY'),
  } satisfies RedisOptions;
  const { Redis } = await import('ioredis');
  const connection = new RedisConnection(new Redis(options), parsed.address);
  try {
    await connection.open();
  } catch (error) {
    if (waitForServer && error instanceof TripcastError && error.code === 'unreachable') return connection;
    connection.close();
    throw error;
  }
  return connection;
}

function whereTo({ servers, sentinel }: RedisUrl, tls: RedisOptions['sentinelTLS']) {
  if (sentinel === null) {
    const [{ host, port }] = servers;
    // Hosted services route by the server name, which Node does not send unless told to.
    return { host, port, tls: tls && { ...tls, servername: isIP(host) ? undefined : host } };
  }
  return {
    sentinels: [...servers],
    name: sentinel.name,
    sentinelUsername: sentinel.username,
    sentinelPassword: sentinel.password,
    tls,
    sentinelTLS: tls,
    enableTLSForSentinelMode: true,
    sentinelCommandTimeout: TIMEOUT_MS,
    sentinelRetryStrategy: retryPauseMs,
    sentinelReconnectStrategy: retryPauseMs,
    // A primary that was replaced may still answer, and take writes that nobody will read.
    failoverDetector: true,
  } satisfies RedisOptions;
}

async function readAuthorities(caFile: string | undefined): Promise<Buffer | undefined> {
  try {
    return caFile === undefined ? undefined : await readFile(caFile);
  } catch (error) {
    throw new TripcastError('usage', `Cannot read the certificate file ${caFile}: ${messageOf(error)}.`);
  }
}
