// The fields of requests that are newer than kafkajs. A "flexible" version (KIP-482) gives lengths as varints, one
// more than they are, and ends each structure with tagged fields, of which we send none and read none.
import { RequestEncoder, ResponseDecoder } from './kafkajs.ts';
import type { BrokerRequests, Decoder, RequestKind } from './kafkajs-types.ts';

const UUID_BYTES = 16;

export class WireWriter {
  readonly to = new RequestEncoder();
  readonly #flexible: boolean;

  constructor(flexible: boolean) {
    this.#flexible = flexible;
  }

  string(text: string): void {
    if (this.#flexible) this.to.writeUVarIntString(text);
    else this.to.writeString(text);
  }

  /** Null is the id of all zeros. */
  uuid(id: string | null): void {
    this.to.writeBuffer(id === null ? Buffer.alloc(UUID_BYTES) : Buffer.from(id, 'base64url'));
  }

  structures<Item>(items: readonly Item[] | null, write: (item: Item) => void): void {
    const length = items?.length ?? -1;
    if (this.#flexible) this.to.writeUVarInt(length + 1);
    else this.to.writeInt32(length);
    for (const item of items ?? []) {
      write(item);
      this.endStructure();
    }
  }

  endStructure(): void {
    if (this.#flexible) this.to.writeUVarInt(0);
  }
}

export class WireReader {
  readonly from: Decoder;
  readonly #flexible: boolean;

  constructor(bytes: Buffer, flexible: boolean) {
    this.from = new ResponseDecoder(bytes);
    this.#flexible = flexible;
  }

  long(): number {
    return Number(this.from.readInt64());
  }

  /** Null reads as empty, here and in `bytes` and `list`. */
  string(): string {
    return String(this.#take(this.#flexible ? this.#length() : this.from.readInt16()));
  }

  bytes(): Buffer {
    return this.#take(this.#length());
  }

  /** As Kafka's own tools print it, or null if it is all zeros. */
  uuid(): string | null {
    const id = this.#take(UUID_BYTES);
    return id.some((byte) => byte !== 0) ? id.toString('base64url') : null;
  }

  list<Item>(read: () => Item): Item[] {
    return Array.from({ length: this.#length() }, read);
  }

  structures<Item>(read: () => Item): Item[] {
    return this.list(() => {
      const item = read();
      this.endStructure();
      return item;
    });
  }

  endStructure(): void {
    for (let tags = this.#flexible ? this.from.readUVarInt() : 0; tags > 0; tags--) {
      this.from.readUVarInt();
      this.#take(this.from.readUVarInt());
    }
  }

  #length(): number {
    return this.#flexible ? this.from.readUVarInt() - 1 : this.from.readInt32();
  }

  #take(length: number): Buffer {
    return this.from.readBytes(Math.max(0, length)) as Buffer;
  }
}

/** Sends a request whose reply begins with the time to wait under a quota. `read` begins after that. */
export async function exchange<Reply>(
  broker: BrokerRequests,
  { flexible, ...kind }: RequestKind & { readonly flexible: boolean },
  write: (request: WireWriter) => void,
  read: (reply: WireReader) => Reply,
): Promise<Reply> {
  const request = new WireWriter(flexible);
  // kafkajs knows the older headers only. A flexible one ends with tagged fields, both ways.
  request.endStructure();
  write(request);
  request.endStructure();
  const decode = async (bytes: Buffer) => {
    const reply = new WireReader(bytes, flexible);
    reply.endStructure();
    return { clientSideThrottleTime: reply.from.readInt32(), reply };
  };
  const { reply } = await broker.connectionPool.send({
    request: { ...kind, encode: async () => request.to },
    response: { decode, parse: async (decoded) => decoded },
  });
  return read(reply);
}
