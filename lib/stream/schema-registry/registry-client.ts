import { unescape as percentDecoded } from 'node:querystring';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';

const CONTENT_TYPE = 'application/vnd.schemaregistry.v1+json';
const TIMEOUT_MS = 10_000;

interface Reply {
  readonly status: number;
  readonly body: { id?: unknown; schema?: unknown; schemaType?: unknown; message?: unknown; error_code?: unknown };
}

/** The few calls of Confluent's Schema Registry API that tripcast needs. */
export class RegistryClient {
  /** With no user or password, and so fit for messages. */
  readonly #address: string;
  readonly #headers: Record<string, string> = { accept: CONTENT_TYPE, 'content-type': CONTENT_TYPE };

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
    if (reply.status === 200 && typeof reply.body.id === 'number') return reply.body.id;
    if (reply.status !== 409) throw this.#refusal(reply, `register ${subject}`);
    throw new TripcastError(
      'state',
      `The schema registry at ${this.#address} holds an incompatible schema under ${subject}. ` +
        'Delete that subject, or choose another --name.',
    );
  }

  /** Null if the registry has no Avro schema with this id. */
  async schemaById(id: number): Promise<string | null> {
    // Ids are Java ints, and a registry answers a larger one with an error of its own choosing.
    if (id >= 2 ** 31) return null;
    const reply = await this.#call(`/schemas/ids/${id}`);
    const { schema, schemaType = 'AVRO', error_code } = reply.body;
    if (reply.status === 404 && error_code !== undefined) return null;
    if (reply.status !== 200 || typeof schema !== 'string') throw this.#refusal(reply, `give schema ${id}`);
    return schemaType === 'AVRO' ? schema : null;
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

  #refusal({ status, body }: Reply, action: string): TripcastError {
    const said = typeof body.message === 'string' ? `: ${body.message.replace(/\s+/g, ' ').slice(0, 200)}` : '';
    const fix =
      status === 401 || status === 403 ? 'Put a user and password in its URL.' : 'Check --schema-registry and its log.';
    return new TripcastError(
      status >= 500 || status === 408 || status === 429 ? 'unreachable' : 'settings',
      `The schema registry at ${this.#address} would not ${action} (HTTP ${status}${said}). ${fix}`,
    );
  }
}

function objectIn(text: string): object {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}
