// The layer of kafkajs under its producer and consumer: connections, TLS, SASL and the requests. Its consumer cannot
// be assigned partitions, has no background heartbeat and can deliver aborted records, so we build on this layer.
// It is not public API, which is why package.json pins kafkajs to one version.
import { createRequire } from 'node:module';
import type { AssignerProtocol } from 'kafkajs';
import type { Needs } from '../rights.ts';
import type { BrokerRequests, Decoder, Encoder, ProduceReply } from './kafkajs-types.ts';

const load = createRequire(import.meta.url);
export const part = (path: string) => load(`kafkajs/src/${path}`);

export const Broker: new (options: object) => BrokerRequests = part('broker');
export const ConnectionPool: new (options: object) => BrokerRequests['connectionPool'] = part('network/connectionPool');
export const RequestEncoder: new (bytes?: number) => Encoder = part('protocol/encoder');
export const ResponseDecoder: new (bytes: Buffer) => Decoder = part('protocol/decoder');
export const produceResponse: {
  decode(bytes: Buffer): Promise<ProduceReply>;
} = part('protocol/requests/produce/v7/response');
export const { MemberAssignment, MemberMetadata }: typeof AssignerProtocol = part('consumer/assignerProtocol');

/** kafkajs would log failures that we retry or report ourselves. */
export const silentLogger = { namespace: () => silentLogger as object, debug() {}, info() {}, warn() {}, error() {} };

const createErrorFromCode: (code: number) => Error = part('protocol/error').createErrorFromCode;

/** Errors that are newer than kafkajs, and pass once the metadata is read again. */
const STALE_TOPIC_ID: Readonly<Record<number, string>> = { 100: 'UNKNOWN_TOPIC_ID', 103: 'INCONSISTENT_TOPIC_ID' };

export function errorOfCode(code: number, needs?: Needs): Error {
  const type = STALE_TOPIC_ID[code];
  const newer = type && { type, retriable: true, message: 'The topic was deleted' };
  return Object.assign(createErrorFromCode(code), newer, { needs });
}
