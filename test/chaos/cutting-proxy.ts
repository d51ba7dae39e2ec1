import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { freePort, LOOPBACK } from '../../infra/launcher/ports.ts';

/**
 * A TCP proxy on loopback whose connections can be cut. If given, `onRequest(frame, link)` sees each Kafka request
 * just before the broker does, and what it does with `link` at once applies to that request.
 */
export async function startProxy(targetPort, onRequest = null) {
  const links = new Set();
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port: targetPort, host: LOOPBACK, noDelay: true });
    let [request, inOrder] = [null, null];
    const link = {
      /** The request still arrives, but its reply does not. */
      cut() {
        if (!links.delete(link)) return;
        client.destroy();
        upstream.unpipe().resume();
        setImmediate(() => upstream.end());
      },
      /** As `cut`. Gives what delivers the request once more. */
      copy() {
        const bytes = request;
        link.cut();
        return () => deliverAlone(targetPort, bytes);
      },
      /** As `copy`, but the request does not arrive until then. */
      hold() {
        const deliver = link.copy();
        request = null;
        return deliver;
      },
      /** The request, and those behind it, wait until `until` settles. */
      pause: (until) => (inOrder = until),
    };
    links.add(link);
    const forward = (bytes) => {
      if (inOrder === null) upstream.write(bytes);
      else inOrder = inOrder.then(() => upstream.write(bytes));
    };
    const inspect = framesOf((bytes) => {
      request = bytes;
      onRequest(bytes.subarray(4), link);
      if (request) forward(request);
    });
    client.on('data', onRequest ? inspect : forward);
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

/** Settles once the broker has answered, or is found to be down. */
function deliverAlone(port, request) {
  return new Promise((resolve) => {
    const socket = connect({ port, host: LOOPBACK }, () => socket.write(request));
    socket
      .on('data', () => socket.destroy())
      .on('error', () => {})
      .on('close', resolve);
  });
}

/** Splits a stream into Kafka's frames, each of which begins with its length. */
function framesOf(onFrame) {
  let held = Buffer.alloc(0);
  return (bytes) => {
    held = Buffer.concat([held, bytes]);
    while (held.length >= 4 && held.length >= 4 + held.readUInt32BE()) {
      const end = 4 + held.readUInt32BE();
      onFrame(held.subarray(0, end));
      held = held.subarray(end);
    }
  };
}
