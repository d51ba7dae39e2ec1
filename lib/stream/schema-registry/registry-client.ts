import { unescape as percentDecoded } from 'node:querystring';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';

const CONTENT_TYPE = 'application/vnd.schemaregistry.v1+json';
const TIMEOUT_MS = 10_000;

/** A schema's text, or the line with which its records are rejected. */
export type Lookup = { readonly schema: string } | { readonly problem: string };

interface Reply {
  readonly status: number;
  readonly body: { id?: unknown; schema?: unknown; schemaType?: unknown; message?: unknown; error_code?: unknown };
}

/** The few calls of Confluent's Schema Registry API that tripcast needs. */
export class RegistryClient {
  /** With no user or password, and so fit for messages. */
  readonly #address: string;
  readonly #headers: Record<string, string> = { accept: CONTENT_TYPE, 'content-type': CONTENT_TYPE };
  /** A schema that this user has been able to read. */
  #servedId: number | null = null;

  constructor(url: string) {
    const parsed = URL.canParse(url) ? new URL(url) : null;
    if (parsed === null || !/^https?:$/.test(parsed.protocol)) {
      throw new TripcastError('usage', '--schema-registry must be a URL such as http://localhost:8081.');
    }
    this.#address = parsed.origin + parsed.pathname.replace(/\/+$/, '');
    if (parsed.username === '') return;
    const credentials = Buffer.from(percentDecoded(`${parsed.username}:${parsed.password}`));
    this.#headers.authorization = `Basic ${credentials.toString('base64')}`;
  }

  /** The schema's id. It is looked up first, which needs no right to write and works on a read-only registry. */
  async register(subject: string, schema: string): Promise<number> {
    const path = `/subjects/${encodeURIComponent(subject)}`;
    let reply = await this.#call(path, { schema });
    if (reply.status === 404) reply = await this.#call(`${path}/versions`, { schema });
    if (reply.status === 200 && typeof reply.body.id === 'number') {
      this.#servedId ??= reply.body.id;
      return reply.body.id;
    }
    if (reply.status !== 409) throw this.#refusal(reply, `register ${subject}`);
    throw new TripcastError(
      'state',
      `The schema registry at ${this.#address} holds an incompatible schema under ${subject}. ` +
        'Delete that subject, or choose another --name.',
    );
  }

  /** Null if the registry lacks the id. Throws if it is down or refuses us altogether: that is no fault of a record's. */
  async schemaById(id: number): Promise<Lookup | null> {
    // Ids are Java ints, and a registry answers a larger one with an error of its own choosing.
    if (id >= 2 ** 31) return null;
    let reply = await this.#call(`/schemas/ids/${id}`);
    if (isRefusal(reply)) {
      if (!(await this.#servesOthers())) throw this.#refusal(reply, `give schema ${id}, nor any other`);
      // The whole registry may have been closed to us until a moment ago.
      reply = await this.#call(`/schemas/ids/${id}`);
    }
    if (isNotFound(reply)) return null;
    if (isRefusal(reply)) {
      const fix = "Let tripcast's user read that schema's subject, and send the record again.";
      return { problem: `The schema registry would not give schema ${id} (${statusOf(reply)}). ${fix}` };
    }
    const { schema, schemaType = 'AVRO' } = reply.body;
    if (reply.status !== 200 || typeof schema !== 'string') throw this.#refusal(reply, `give schema ${id}`);
    this.#servedId ??= id;
    return schemaType === 'AVRO'
      ? { schema }
      : { problem: `The registry's schema ${id} is not Avro. Write Avro or plain JSON.` };
  }

  /** A wrong password and a missing right on one subject can both be a 403. This tells them apart. */
  async #servesOthers(): Promise<boolean> {
    const reply = await this.#call(this.#servedId === null ? '/subjects' : `/schemas/ids/${this.#servedId}`);
    if (isPassing(reply)) throw this.#refusal(reply, 'answer');
    return reply.status === 200 && ('schema' in reply.body || Object.hasOwn(reply.body, 0));
  }

  async #call(path: string, body?: object): Promise<Reply> {
    try {
      const response = await fetch(this.#address + path, {
        method: body ? 'POST' : 'GET',
        headers: this.#headers,
        body: body && JSON.stringify(body),
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      return { status: response.status, body: objectIn(await response.text()) };
    } catch (error) {
      const cause = messageOf((error as Error).cause ?? error);
      throw new TripcastError(
        'unreachable',
        `The schema registry at ${this.#address} does not answer (${cause}). Start it, or check --schema-registry.`,
      );
    }
  }

  #refusal(reply: Reply, action: string): TripcastError {
    const fix = [401, 403].includes(reply.status)
      ? "Check the user and password in its URL, and that user's rights."
      : 'Check --schema-registry and its log.';
    return new TripcastError(
      isPassing(reply) ? 'unreachable' : 'settings',
      `The schema registry at ${this.#address} would not ${action} (${statusOf(reply)}). ${fix}`,
    );
  }
}

const isPassing = ({ status }: Reply): boolean => status >= 500 || status === 408 || status === 429;
/** A 404 with no code comes from something in front of the registry, or from a wrong path. */
const isNotFound = ({ status, body }: Reply): boolean => status === 404 && body.error_code !== undefined;
const isRefusal = (reply: Reply): boolean => reply.status >= 400 && !isPassing(reply) && !isNotFound(reply);

function statusOf({ status, body: { message } }: Reply): string {
  return `HTTP ${status}${typeof message === 'string' ? `: ${message.replace(/\s+/g, ' ').slice(0, 200)}` : ''}`;
}

function objectIn(text: string): object {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}
