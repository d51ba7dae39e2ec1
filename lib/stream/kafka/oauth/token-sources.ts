// Where bearer tokens come from. No error here quotes a token, a secret, a command or what one printed.
import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { messageOf, TripcastError } from '../../../base/errors/tripcast-error.ts';
import type { ClientCredentials, OAuthOptions } from '../kafka-options.ts';

export const TOKEN_TIMEOUT_MS = 15_000;

export interface Token {
  readonly value: string;
  /** Null if its source does not tell. */
  readonly lifetimeMs: number | null;
}

export interface TokenSource {
  /** Begins a sentence. */
  readonly title: string;
  readonly fix: string;
  /** An error's message goes on from the title. */
  obtain(): Promise<Token>;
}

export function tokenSourceOf(options: OAuthOptions): TokenSource {
  if ('token' in options && typeof options.token === 'function') return callerSource(options.token);
  if ('command' in options && options.command) return commandSource(options.command);
  if ('url' in options && options.url && options.clientId && options.clientSecret) return endpointSource(options);
  throw new TripcastError('usage', 'oauthbearer needs "url", "clientId" and "clientSecret", or "command", or "token".');
}

function callerSource(token: () => string | Promise<string>): TokenSource {
  const obtain = async (): Promise<Token> => {
    const text = await new Promise<string>((resolve, reject) => {
      setTimeout(() => reject(new Error(`no answer in ${TOKEN_TIMEOUT_MS / 1000} s`)), TOKEN_TIMEOUT_MS).unref();
      Promise.resolve().then(token).then(resolve, reject);
    }).catch((error) => Promise.reject(new Error(`failed (${messageOf(error).split('\n')[0].slice(0, 160)})`)));
    return tokenIn(String(text ?? ''));
  };
  return { title: 'The "token" function', fix: 'It must give a token for Kafka.', obtain };
}

function commandSource(command: string): TokenSource {
  const obtain = async (): Promise<Token> => {
    const running = promisify(exec)(command, { timeout: TOKEN_TIMEOUT_MS, killSignal: 'SIGKILL' });
    running.child.stdin?.end();
    const { stdout } = await running.catch(({ killed, code, signal }) => {
      throw new Error(killed ? `did not end in ${TOKEN_TIMEOUT_MS / 1000} s` : `ended with status ${code ?? signal}`);
    });
    return tokenIn(stdout);
  };
  const fix = 'Run --kafka-oauth-command by hand: it must print a token, or JSON with an "access_token".';
  return { title: 'The token command', fix, obtain };
}

function endpointSource({ url, clientId, clientSecret, scope }: ClientCredentials): TokenSource {
  const { protocol, username, password, origin, pathname } = URL.canParse(url) ? new URL(url) : ({} as Partial<URL>);
  if ((protocol !== 'https:' && protocol !== 'http:') || username || password) {
    throw new TripcastError(
      'usage',
      '--kafka-oauth-url must be a URL such as https://login.example.com/token, with no user in it.',
    );
  }
  const grant = { grant_type: 'client_credentials', ...(scope && { scope }) };
  const obtain = async (): Promise<Token> => {
    const signal = AbortSignal.timeout(TOKEN_TIMEOUT_MS);
    const post = async (headers: Record<string, string>, form: Record<string, string>) => {
      try {
        const body = new URLSearchParams(form);
        // A redirect would take the secret to wherever it points.
        const response = await fetch(url, {
          method: 'POST',
          headers: { accept: 'application/json', ...headers },
          body,
          signal,
          redirect: 'manual',
        });
        return { status: response.status, text: await response.text() };
      } catch (error) {
        throw new Error(`does not answer (${messageOf((error as Error).cause ?? error)})`);
      }
    };
    let reply = await post(
      { authorization: `Basic ${Buffer.from(`${clientId}:${clientSecret}`).toString('base64')}` },
      grant,
    );
    // Some providers take credentials only in the form, and they differ over escapes in the header.
    if (reply.status === 400 || reply.status === 401) {
      reply = await post({}, { ...grant, client_id: clientId, client_secret: clientSecret });
    }
    if (reply.status === 200) return tokenIn(reply.text);
    const code = /^(invalid|unauthorized|unsupported|access)_[a-z_]{1,20}$/.exec(String(fieldsOf(reply.text).error));
    throw new Error(`gave no token (HTTP ${reply.status}${code ? `, ${code[0]}` : ''})`);
  };
  const fix = 'Check --kafka-oauth-url, --kafka-oauth-client-id, its secret and --kafka-oauth-scope.';
  return { title: `The token endpoint ${origin}${pathname}`, fix, obtain };
}

/** The text is a token, or an OAuth token response. */
function tokenIn(text: string): Token {
  const { access_token: value = text.trim(), expires_in: seconds } = fieldsOf(text);
  if (typeof value !== 'string' || !/^[\w.~+/-]+=*$/.test(value)) throw new Error('gave something other than a token');
  if (seconds != null && Number.isFinite(Number(seconds))) return { value, lifetimeMs: 1000 * Number(seconds) };
  // A JSON Web Token carries its expiry.
  const { exp } = fieldsOf(Buffer.from(value.split('.')[1] ?? '', 'base64url').toString());
  return { value, lifetimeMs: typeof exp === 'number' ? 1000 * exp - Date.now() : null };
}

function fieldsOf(json: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(json));
  } catch {
    return {};
  }
}
