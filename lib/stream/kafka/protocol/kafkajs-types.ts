// What we use of kafkajs's inner classes, which its own types leave out.
import type { Socket } from 'node:net';

export interface Encoder {
  readonly buffer: Buffer;
  writeBoolean(value: boolean): Encoder;
  writeInt8(value: number): Encoder;
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeInt64(value: number | string): Encoder;
  writeUVarInt(value: number): Encoder;
  writeBuffer(value: Buffer): Encoder;
  writeUVarIntString(value: string): Encoder;
  writeString(value: string | null): Encoder;
}

export interface Decoder {
  readInt16(): number;
  readInt32(): number;
  readInt64(): bigint;
  readUVarInt(): number;
  readString(): string;
  readArray<Item>(read: () => Item): Item[];
  readBoolean(): boolean;
  readBytes(length: number): Buffer | null;
}

export interface RequestKind {
  readonly apiKey: number;
  readonly apiVersion: number;
  readonly apiName: string;
}

interface Connection {
  readonly clientId: string;
  readonly socket: Socket;
  readonly requestQueue: {
    push(request: object): void;
    maybeThrottle(ms: number | undefined): void;
    scheduleCheckPendingRequests(): void;
  };
  isAuthenticated(): boolean;
  authenticate(): Promise<void>;
  failIfNotConnected(): void;
  nextCorrelationId(): number;
}

export interface Exchange<Reply> {
  readonly request: RequestKind & { encode(): Promise<Encoder> };
  readonly response: { decode(bytes: Buffer): Promise<Reply>; parse(reply: Reply): Promise<Reply> };
}

export interface Node {
  readonly nodeId: number;
  readonly host: string;
  readonly port: number;
}

export interface ProducerIdentity {
  readonly transactionalId: string | null;
  readonly producerId: string;
  readonly producerEpoch: number;
}

export interface TransactionalIdentity extends ProducerIdentity {
  readonly transactionalId: string;
}

export interface ProduceReply {
  readonly clientSideThrottleTime?: number;
  readonly topics: { topicName: string; partitions: { partition: number; errorCode: number; baseOffset: string }[] }[];
}

interface Offsets {
  readonly responses: {
    topic: string;
    partitions: { partition: number; offset: string; metadata?: string | null }[];
  }[];
}

export interface Joined {
  readonly generationId: number;
  readonly leaderId: string;
  readonly memberId: string;
  readonly members: { memberId: string; memberMetadata: Buffer }[];
}

export interface BrokerRequests {
  /** By API key, once connected. */
  readonly versions: Readonly<Record<number, { readonly maxVersion: number }>>;
  readonly connectionPool: {
    readonly pool: readonly Connection[];
    send<Reply>(exchange: Exchange<Reply>): Promise<Reply>;
    getConnectionByRequest(exchange: { request: RequestKind }): Promise<Connection>;
  };
  connect(): Promise<void>;
  findGroupCoordinator(request: object): Promise<{ coordinator: Node }>;
  deleteRecords(request: object): Promise<unknown>;
  listOffsets(request: object): Promise<Offsets>;
  initProducerId(request: object): Promise<{ producerId: string; producerEpoch: number }>;
  endTxn(request: object): Promise<unknown>;
  joinGroup(request: object): Promise<Joined>;
  syncGroup(request: object): Promise<{ memberAssignment: Buffer }>;
  heartbeat(request: object): Promise<unknown>;
  leaveGroup(request: object): Promise<unknown>;
  offsetCommit(request: object): Promise<unknown>;
  offsetFetch(request: object): Promise<Offsets>;
}
