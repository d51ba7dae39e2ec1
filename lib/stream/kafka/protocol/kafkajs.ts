// The layer of kafkajs under its producer and consumer: connections, TLS, SASL and the requests. Its consumer cannot
// be assigned partitions, has no background heartbeat and can deliver aborted records, so we build on this layer.
// It is not public API, which is why package.json pins kafkajs to one version.
import { createRequire } from 'node:module';
import type { AssignerProtocol } from 'kafkajs';
import type { BrokerRequests, Decoder, Encoder, Exchange, Node, ProduceReply } from './kafkajs-types.ts';

const load = createRequire(import.meta.url);
export const part = (path: string) => load(`kafkajs/src/${path}`);

export const Broker: new (options: object) => BrokerRequests = part('broker');
export const ConnectionPool: new (options: object) => object = part('network/connectionPool');
export const RequestEncoder: new (bytes?: number) => Encoder = part('protocol/encoder');
export const ResponseDecoder: new (bytes: Buffer) => Decoder = part('protocol/decoder');
export const errorOfCode: (code: number) => Error = part('protocol/error').createErrorFromCode;
export const fetchRequest: (options: object) => Exchange<never>['request'] = part(
  'protocol/requests/fetch/v11/request',
);
export const produceResponse: {
  decode(bytes: Buffer): Promise<ProduceReply>;
} = part('protocol/requests/produce/v7/response');
export const metadataResponse: {
  decode(bytes: Buffer): Promise<{ brokers: Node[] }>;
} = part('protocol/requests/metadata/v4/response');
export const { MemberAssignment, MemberMetadata }: typeof AssignerProtocol = part('consumer/assignerProtocol');

/** kafkajs would log failures that we retry or report ourselves. */
export const silentLogger = { namespace: () => silentLogger as object, debug() {}, info() {}, warn() {}, error() {} };

// With nothing queued, this timer sets itself again at once, and an idle connection wakes 900 times a second.
const queue = part('network/requestQueue').prototype;
const scheduleCheck = queue.scheduleCheckPendingRequests;
queue.scheduleCheckPendingRequests = function (this: { pending: unknown[] }) {
  if (this.pending.length > 0) scheduleCheck.call(this);
};
