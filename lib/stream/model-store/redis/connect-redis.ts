import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { unescape as percentDecoded } from 'node:querystring';
import type { RedisOptions } from 'ioredis';
import { messageOf, TripcastError } from '../../../base/errors/tripcast-error.ts';
import { RedisConnection } from './redis-connection.ts';

const TIMEOUT_MS = 5000;

export interface RedisAccess {
  /** A PEM file of authorities to trust for rediss://, in place of Node's own. */
  readonly caFile?: string | undefined;
  /** Do not fail if Redis is down now: calls fail until it is back. A wrong password or certificate still fails. */
  readonly waitForServer?: boolean;
}

/** `url` is redis[s]://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or HOST:PORT. */
export async function connectRedis(url: string, { caFile, waitForServer }: RedisAccess = {}): Promise<RedisConnection> {
  const parsed = parseUrl(url);
  const host = parsed.hostname.replace(/^\[|\]$/g, '');
  const port = Number(parsed.port || 6379);
  const options = {
    host,
    port,
    db: Number(parsed.pathname.slice(1)),
    username: percentDecoded(parsed.username) || undefined,
    password: percentDecoded(parsed.password) || undefined,
    tls: parsed.protocol === 'rediss:' ? await tlsOptions(host, caFile) : undefined,
    protocol: 2,
    lazyConnect: true,
    connectTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
    retryStrategy: (attempt) => Math.min(1000, 100 * attempt),
    // A command is sent now or fails now. One that waited could land after its sender was replaced.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    // After a fail-over the old primary is read-only, and its name leads to the new one.
    reconnectOnError: (error) => error.message.startsWith('READONLY'),
  } satisfies RedisOptions;
  const { Redis } = await import('ioredis');
  const connection = new RedisConnection(new Redis(options), `${parsed.hostname}:${port}`);
  try {
    await connection.open();
  } catch (error) {
    if (waitForServer && error instanceof TripcastError && error.code === 'unreachable') return connection;
    connection.close();
    throw error;
  }
  return connection;
}

function parseUrl(url: string): URL {
  const whole = url.includes('://') ? url : `redis://${url}`;
  const parsed = URL.canParse(whole) ? new URL(whole) : null;
  // An unescaped # or ? in a password would leave its first part standing as the host or port.
  const plain = parsed !== null && parsed.hostname !== '' && !`${parsed.search}${parsed.hash}`.includes('@');
  if (plain && /^rediss?:$/.test(parsed.protocol) && /^(\/\d*)?$/.test(parsed.pathname)) return parsed;
  throw new TripcastError(
    'usage',
    '--redis must be a URL such as redis://localhost:6379 or rediss://USER:PASSWORD@HOST:PORT/0, ' +
      'with any / ? # in the password percent-encoded.',
  );
}

async function tlsOptions(host: string, caFile: string | undefined): Promise<RedisOptions['tls']> {
  // Hosted services route by the server name, which Node does not send unless told to.
  const servername = isIP(host) ? undefined : host;
  try {
    return { servername, ca: caFile === undefined ? undefined : await readFile(caFile) };
  } catch (error) {
    throw new TripcastError('usage', `Cannot read the certificate file ${caFile}: ${messageOf(error)}.`);
  }
}
