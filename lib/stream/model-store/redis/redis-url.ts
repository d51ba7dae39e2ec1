import { parse as parseQuery, unescape as percentDecoded } from 'node:querystring';
import { TripcastError } from '../../../base/errors/tripcast-error.ts';

const REDIS_PORT = 6379;
const SENTINEL_PORT = 26379;
const SENTINEL_URL = /^(rediss?)\+sentinel:\/\/([^/?#]*@)?([^/?#@]+)\/([^/?#@]+)(\/\d*)?(?:\?([^#]*))?$/i;

interface Server {
  readonly host: string;
  readonly port: number;
}

interface Login {
  readonly username: string | undefined;
  readonly password: string | undefined;
}

export interface RedisUrl extends Login {
  /** For messages. It holds no secret. */
  readonly address: string;
  /** Redis itself, or else its Sentinels. */
  readonly servers: readonly Server[];
  readonly db: number;
  readonly isTls: boolean;
  /** `name` is the one under which the Sentinels watch the primary. */
  readonly sentinel: (Login & { readonly name: string }) | null;
}

/**
 * Takes redis[s]://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or HOST:PORT, or
 * redis[s]+sentinel://[[USER]:PASSWORD@]HOST[:PORT][,…]/NAME[/DATABASE][?sentinelUsername=…&sentinelPassword=…].
 */
export function parseRedisUrl(url: string): RedisUrl {
  const parsed = /^rediss?\+sentinel:/i.test(url) ? sentinelUrl(url) : directUrl(url, REDIS_PORT);
  if (parsed !== null) return parsed;
  throw new TripcastError(
    'usage',
    '--redis must be a URL such as redis://localhost:6379, rediss://USER:PASSWORD@HOST:PORT/0 or ' +
      'redis+sentinel://:PASSWORD@HOST:PORT,HOST:PORT/NAME?sentinelPassword=PASSWORD, ' +
      'with any / ? # & in a password percent-encoded.',
  );
}

function directUrl(url: string, defaultPort: number): RedisUrl | null {
  const whole = url.includes('://') ? url : `redis://${url}`;
  if (!URL.canParse(whole)) return null;
  const { protocol, username, password, hostname, port: portText, pathname, search, hash } = new URL(whole);
  // An unescaped # or ? in a password would leave its first part standing as the host or port.
  if (hostname === '' || `${search}${hash}`.includes('@')) return null;
  if (!/^rediss?:$/.test(protocol) || !/^(\/\d*)?$/.test(pathname)) return null;
  const port = Number(portText || defaultPort);
  return {
    address: `${hostname}:${port}`,
    servers: [{ host: hostname.replace(/^\[|\]$/g, ''), port }],
    db: Number(pathname.slice(1)),
    username: percentDecoded(username) || undefined,
    password: percentDecoded(password) || undefined,
    isTls: protocol === 'rediss:',
    sentinel: null,
  };
}

function sentinelUrl(url: string): RedisUrl | null {
  const [, scheme, login = '', hosts, name, db = '', query = ''] = SENTINEL_URL.exec(url) ?? [];
  // An @ after the hosts may as well end a password with an unescaped / or ? in it.
  if (hosts === undefined || (login === '' && query.includes('@'))) return null;
  const each = hosts.split(',').map((host) => directUrl(`${scheme}://${login}${host.trim()}${db}`, SENTINEL_PORT));
  // A + in a password is itself, and no space.
  const { sentinelUsername, sentinelPassword, ...unknown } = parseQuery(query.replaceAll('+', '%2B'));
  if (!each.every((one) => one !== null) || Object.keys(unknown).length > 0) return null;
  return {
    ...each[0],
    address: `${each.map(({ address }) => address).join(',')}/${name}`,
    servers: each.flatMap(({ servers }) => servers),
    sentinel: {
      name: percentDecoded(name),
      username: sentinelUsername?.toString(),
      password: sentinelPassword?.toString(),
    },
  };
}
