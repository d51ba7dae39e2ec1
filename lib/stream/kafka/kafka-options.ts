export const SASL_MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512', 'oauthbearer'] as const;

export interface PasswordOptions {
  readonly mechanism: Exclude<(typeof SASL_MECHANISMS)[number], 'oauthbearer'>;
  readonly username: string;
  readonly password: string;
}

/** OAuth's client credentials grant. */
export interface ClientCredentials {
  /** The token endpoint. */
  readonly url: string;
  readonly clientId: string;
  readonly clientSecret: string;
  readonly scope?: string | undefined;
}

/** A token comes from an endpoint, from a shell command that prints it, or from a function. It is renewed in time. */
export type OAuthOptions = {
  readonly mechanism: 'oauthbearer';
  /** SASL extensions, such as Confluent Cloud's `logicalCluster` and `identityPoolId`. */
  readonly extensions?: Readonly<Record<string, string>> | undefined;
} & (ClientCredentials | { readonly command: string } | { readonly token: () => string | Promise<string> });

export interface KafkaOptions {
  /** Each as `HOST:PORT`. */
  readonly brokers: readonly string[];
  /** PEM texts. An empty object means TLS with the system's authorities. */
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string };
  readonly sasl?: PasswordOptions | OAuthOptions;
  /** How long a broker may take to answer. Time for which it has told us to wait, under a quota, is not counted. */
  readonly requestTimeoutMs?: number | undefined;
  /** Readers wait behind a dead writer's open transaction until a successor or this time-out aborts it. */
  readonly transactionTimeoutMs?: number | undefined;
}

export const DEFAULT_REQUEST_TIMEOUT_MS = 8000;
export const DEFAULT_TRANSACTION_TIMEOUT_MS = 15_000;

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** Null unless the text is `HOST:PORT` or `[IPV6]:PORT`. */
export function parseAddress(text: string): Address | null {
  const match = /^(?:\[([0-9a-f:.]+)\]|([\w.-]+)):(\d{1,5})$/i.exec(text.trim());
  const port = Number(match?.[3]);
  return match && port > 0 && port < 65_536 ? { host: match[1] ?? match[2], port } : null;
}
