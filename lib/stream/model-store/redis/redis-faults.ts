import { messageOf, TripcastError } from '../../../base/errors/tripcast-error.ts';

/** How ioredis says that no Sentinel named a primary. What the last one answered follows. */
const NO_SENTINEL = /^All sentinels are unreachable\..*?(?:Last error: (.*))?$/;

export const isReply = (error: unknown): boolean => error instanceof Error && error.name === 'ReplyError';

/** The cause is not attached: ioredis hangs a command's arguments on its errors, a password among them. */
export function explainRedis(error: unknown, address: string): TripcastError {
  const at = `Redis at ${address}`;
  const line = messageOf(error).split('\n')[0];
  const ofSentinels = NO_SENTINEL.exec(line);
  if (ofSentinels) return explainSentinels(ofSentinels[1] ?? '', address);
  const said = briefly(line);
  const { code = '', address: host, port } = error as { code?: string; address?: string; port?: number };
  if (isLoginRefusal(said)) {
    const fix = 'Give it in --redis, as in redis://USER:PASSWORD@HOST:PORT.';
    return new TripcastError('settings', `${at} ${loginProblem(said)}. ${fix}`);
  }
  if (/CERT|SIGNATURE|ALTNAME/.test(code)) {
    const fix = "Give --redis-ca its authority's certificate, and --redis the host name that it was issued for.";
    return new TripcastError('settings', `${at} has a certificate that is not trusted (${code}). ${fix}`);
  }
  if (/^(CROSSSLOT|MOVED|CLUSTERDOWN)|in cluster mode/.test(said)) return wrongMode('cluster', address);
  if (said.startsWith('READONLY')) {
    return new TripcastError(
      'unreachable',
      `${at} is a read-only replica. Give --redis the primary, or its Sentinels.`,
    );
  }
  if (isReply(error) && !/^(LOADING|BUSY|MASTERDOWN|NOREPLICAS|UNBLOCKED)/.test(said)) {
    return new TripcastError('settings', `${at} refused a command (${said}). Check --redis and the server's settings.`);
  }
  const cause = isReply(error) ? said : code || (said.startsWith('Socket timeout') ? 'timed out' : 'connection closed');
  // Sentinels may name an address that only they can reach.
  const where = address.includes('/') && host ? ` at ${host}:${port}, which the Sentinels name` : '';
  return new TripcastError(
    'unreachable',
    `${at} does not answer (${cause}${where}). ` +
      'Start it (tripcast stack up), or check --redis; with TLS it starts with rediss://.',
  );
}

export function wrongMode(mode: 'cluster' | 'sentinel', address: string): TripcastError {
  return new TripcastError(
    'settings',
    mode === 'sentinel'
      ? `${address} is a Redis Sentinel. Give --redis as redis+sentinel://${address}/NAME, with its name for the primary.`
      : `Redis at ${address} is a Redis Cluster, which cannot change a pipeline's keys in one step. ` +
          'Give --redis a server with cluster mode off, or its Sentinels.',
  );
}

function explainSentinels(said: string, address: string): TripcastError {
  const at = `Redis Sentinel at ${address}`;
  if (isLoginRefusal(said)) {
    const fix = 'End --redis with ?sentinelPassword=PASSWORD, and &sentinelUsername=USER if it has users.';
    return new TripcastError('settings', `${at} ${loginProblem(said)}. ${fix}`);
  }
  if (/^(ERR|NOPERM)/.test(said)) {
    const fix = 'Check that --redis lists Sentinels, and after them the name under which they watch the primary.';
    return new TripcastError('settings', `${at} named no primary (${briefly(said)}). ${fix}`);
  }
  const fix = 'Start one, or check --redis; with TLS it starts with rediss+sentinel://, and may need --redis-ca.';
  return new TripcastError('unreachable', `No ${at} answers. ${fix}`);
}

const isLoginRefusal = (said: string): boolean => /^(NOAUTH|WRONGPASS)/.test(said);
const loginProblem = (said: string): string =>
  said.startsWith('NOAUTH') ? 'wants a password' : 'refused the user or password';

const briefly = (said: string): string =>
  said
    .replace(/,? with args.*| script: \w+, on @.*/, '')
    .replace(/\.$/, '')
    .slice(0, 160);
