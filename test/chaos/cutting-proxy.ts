import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { freePort, LOOPBACK } from '../../infra/launcher/ports.ts';

/**
 * A TCP proxy on loopback whose connections can be cut. If given, `onRequest(frame, link)` sees each Kafka request
 * just before the broker does. After `link.cut()` that request still arrives, but its reply does not.
 */
export async function startProxy(targetPort, onRequest = null) {
  const links = new Set();
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port: targetPort, host: LOOPBACK, noDelay: true });
    const link = {
      cut() {
        if (!links.delete(link)) return;
        client.destroy();
        upstream.unpipe().resume();
        setImmediate(() => upstream.end());
      },
    };
    links.add(link);
    const inspect = onRequest && framesOf((frame) => onRequest(frame, link));
    client.on('data', (bytes) => {
      inspect?.(bytes);
      upstream.write(bytes);
    });
    upstream.pipe(client);
    for (const socket of [client, upstream]) socket.on('error', link.cut).on('close', link.cut);
  });
  const port = await freePort();
  await once(server.listen(port, LOOPBACK), 'listening');
  const cutAll = () => {
    for (const link of links) link.cut();
  };
  const close = () => {
    server.close();
    cutAll();
  };
  return { port, cutAll, close };
}

/** Splits a stream into Kafka's frames, each of which follows its length. */
function framesOf(onFrame) {
  let held = Buffer.alloc(0);
  return (bytes) => {
    held = Buffer.concat([held, bytes]);
    while (held.length >= 4 && held.length >= 4 + held.readUInt32BE()) {
      const end = 4 + held.readUInt32BE();
      onFrame(held.subarray(4, end));
      held = held.subarray(end);
    }
  };
}
