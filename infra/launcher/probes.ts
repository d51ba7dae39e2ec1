import { connect } from 'node:net';
import { LOOPBACK } from './ports.ts';

const CORRELATION_ID = '74726970';
/** Length, ApiVersions (18), version 0, a correlation id and no client id. */
const API_VERSIONS_REQUEST = Buffer.from(`0000000a00120000${CORRELATION_ID}ffff`, 'hex');

/** A broker takes no request until it has joined its cluster, so any proper answer means that it is ready. */
export async function kafkaAnswers(port: number, host = LOOPBACK): Promise<boolean> {
  return (await ask(host, port, API_VERSIONS_REQUEST, 8)).toString('hex', 4, 8) === CORRELATION_ID;
}

export async function redisAnswers(port: number, host = LOOPBACK): Promise<boolean> {
  return /^(\+PONG|-NOAUTH)/.test((await ask(host, port, Buffer.from('PING\r\n'), 7)).toString());
}

/** The start of the reply: `bytes` or more of it, or less if the server hangs up or stays silent. */
function ask(host: string, port: number, request: Buffer, bytes: number): Promise<Buffer> {
  return new Promise((resolve) => {
    let reply = Buffer.alloc(0);
    const socket = connect({ host, port, timeout: 5000 }, () => socket.write(request));
    socket.on('data', (chunk: Buffer) => {
      reply = Buffer.concat([reply, chunk]);
      if (reply.length >= bytes) socket.destroy();
    });
    socket.on('timeout', () => socket.destroy());
    socket.on('error', () => {}).on('close', () => resolve(reply));
  });
}
