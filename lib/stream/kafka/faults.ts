import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import type { KafkaOptions } from './kafka-options.ts';
import { MissingRight, type Needs } from './rights.ts';

/** Kafka failed in a way that a fresh start from the committed state can get over. */
export class KafkaFault extends TripcastError {
  /** The name of Kafka's error code, or `CONNECTION`. */
  readonly type: string;

  constructor(type: string, message: string) {
    super('unreachable', message);
    this.type = type;
  }
}

/** There is no token that Kafka takes, for now. It ends a connection, so what was under way on that is in doubt. */
export class TokenFault extends KafkaFault {
  constructor(message: string) {
    super('CONNECTION', message);
  }
}

interface KafkajsError extends Error {
  readonly type?: string;
  readonly retriable?: boolean;
  needs?: Needs;
  /** Some requests fail topic by topic or partition by partition. */
  readonly errors?: KafkajsError[];
  readonly partitions?: { error: KafkajsError }[];
}

/** Error 90, PRODUCER_FENCED, is newer than kafkajs. */
const FENCED = /^INVALID_PRODUCER_EPOCH$|^INVALID_TXN_STATE$|Unknown error code 90$/;
const PASSING = new Set(['CONNECTION', 'CONCURRENT_TRANSACTIONS', 'BROKER_NOT_AVAILABLE']);
const REFUSED =
  /AUTHORIZATION_FAILED|POLICY_VIOLATION|INVALID_(REPLICATION|CONFIG|SESSION|TOPIC|TRANSACTION)|TOO_LARGE/;

const innermost = (error: KafkajsError): KafkajsError =>
  error.errors?.find(({ type }) => type !== 'TOPIC_ALREADY_EXISTS') ??
  error.errors?.[0] ??
  error.partitions?.[0].error ??
  error;

function isFromKafka(error: unknown): error is KafkajsError {
  return error instanceof Error && error.name.startsWith('KafkaJS');
}

/** Whether an error only says that `source`, a cluster or a controller, was aborted. */
export const isAbortOf = (source: { readonly signal: AbortSignal }, error: unknown): boolean =>
  source.signal.aborted && error instanceof Error && error.name === 'AbortError';

/** A `catch` handler that notes the rights that the request needs, in case it was refused. */
export function needing(needs: Needs): (error: unknown) => never {
  return (error) => {
    if (isFromKafka(error)) error.needs = { ...needs, ...error.needs };
    throw error;
  };
}

export function faultType(error: unknown): string | null {
  if (error instanceof KafkaFault) return error.type;
  if (!isFromKafka(error)) return null;
  const { type = 'CONNECTION', message } = innermost(error);
  return FENCED.test(type) || FENCED.test(message) ? 'FENCED' : type;
}

/** Whether the very same request may succeed a moment later. */
export function isPassing(error: unknown): boolean {
  // Brokers give that code to a second sign-in within a second, which a token near its end can bring about.
  if (error instanceof TokenFault || faultType(error) === 'ILLEGAL_SASL_STATE') return true;
  if (!isFromKafka(error) || isSignInFailure(error)) return false;
  return PASSING.has(faultType(error) ?? '') || innermost(error).retriable === true;
}

/** kafkajs also reports a connection that broke during the exchange under this name. */
function isSignInFailure(error: KafkajsError): boolean {
  if (error.name === 'KafkaJSSASLAuthenticationError') return !/connect/i.test(error.message);
  return error.type === 'UNSUPPORTED_SASL_MECHANISM' || error.type === 'ILLEGAL_SASL_STATE';
}

/** One line for a person, with the fix. It quotes nothing from a sign-in exchange. */
export function explain(error: unknown, options: KafkaOptions): unknown {
  if (!isFromKafka(error)) return error;
  const kafka = `Kafka at ${options.brokers.join(',')}`;
  const type = faultType(error) ?? 'CONNECTION';
  const cause = messageOf(innermost(error))
    .replace(/^Connection error: /, '')
    .split('\n')[0]
    .replace(/\.$/, '');
  if (isSignInFailure(error)) {
    const isBearer = options.sasl?.mechanism === 'oauthbearer';
    const fix = isBearer
      ? 'Check that this port of it takes OAUTHBEARER.'
      : 'Check --kafka-username, --kafka-password and --kafka-sasl.';
    return new TripcastError('environment', `${kafka} refused the ${options.sasl?.mechanism} sign-in. ${fix}`);
  }
  const resource = /^(\w+)_AUTHORIZATION_FAILED$/.exec(type)?.[1].toLowerCase() as keyof Needs;
  const need = error.needs?.[resource];
  if (need)
    return new MissingRight(need[0], resource, [need[1]], '; "tripcast pipeline plan" lists all that are needed');
  if (REFUSED.test(type)) {
    const fix = "Check the user's rights, --replication and the cluster's limits.";
    return new TripcastError('environment', `${kafka} refused a request: ${cause} (${type}). ${fix}`);
  }
  if (type === 'FENCED')
    return new KafkaFault(type, 'Another process took over this work, or a transaction timed out.');
  if (type !== 'CONNECTION') return new KafkaFault(type, `${kafka} failed: ${cause} (${type}). Check its brokers.`);
  return new KafkaFault(type, `${kafka} does not answer (${cause}). ${connectionFix(cause)}`);
}

function connectionFix(cause: string): string {
  if (/alert.*(certificate|unknown ca)/i.test(cause)) {
    return 'The broker wants a client certificate that it trusts: check --kafka-cert and --kafka-key.';
  }
  if (/certificate/i.test(cause)) return "Check --kafka-ca, and that the broker's certificate names this host.";
  if (/ECONNREFUSED|ENOTFOUND|EAI_AGAIN/.test(cause)) return 'Check --kafka, or start one with "tripcast stack up".';
  return 'Check --kafka, and whether the broker expects --kafka-tls or --kafka-username.';
}
