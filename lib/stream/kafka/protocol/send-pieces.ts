// kafkajs copies a request three times, each into zeroed memory of up to twice its size. For a full batch, that was
// most of the trainer's garbage outside the heap. This is its `Connection.send` with no copy.
import { RequestEncoder } from './kafkajs.ts';
import type { BrokerRequests, RequestKind } from './kafkajs-types.ts';

/** Sends a request whose body is `pieces`, which must not change meanwhile. Gives the reply. */
export async function sendPieces<Reply extends { readonly clientSideThrottleTime?: number }>(
  broker: BrokerRequests,
  kind: RequestKind,
  pieces: readonly Buffer[],
  decode: (reply: Buffer) => Promise<Reply>,
): Promise<Reply> {
  const connection = await broker.connectionPool.getConnectionByRequest({ request: kind });
  if (!connection.isAuthenticated()) await connection.authenticate();
  connection.failIfNotConnected();
  const correlationId = connection.nextCorrelationId();
  const header = new RequestEncoder().writeInt32(0).writeInt16(kind.apiKey).writeInt16(kind.apiVersion);
  const head = header.writeInt32(correlationId).writeString(connection.clientId).buffer;
  head.writeInt32BE(pieces.reduce((size, { length }) => size + length, head.length - 4));
  const sendRequest = (): void => {
    connection.socket.cork();
    for (const piece of [head, ...pieces]) connection.socket.write(piece);
    connection.socket.uncork();
  };
  const { payload } = await new Promise<{ payload: Buffer }>((resolve, reject) => {
    const entry = { ...kind, correlationId, resolve, reject };
    connection.requestQueue.push({ entry, expectResponse: true, requestTimeout: null, sendRequest });
  });
  const reply = await decode(payload);
  connection.requestQueue.maybeThrottle(reply.clientSideThrottleTime);
  return reply;
}
