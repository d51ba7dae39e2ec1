import { connect } from 'node:net';

const CONNECTIONS = 64;
const OK = Buffer.from('HTTP/1.1 200');

/**
 * Keeps one request under way on each connection for a while, and counts the answers. It speaks HTTP by hand so as
 * to cost less than either server: a slower client would cap both, and flatter the ratio.
 */
export async function load(url: URL, paths: readonly string[], seconds: number): Promise<number> {
  const requests = paths.map((path) => Buffer.from(`GET ${path} HTTP/1.1\r\nHost: ${url.host}\r\n\r\n`));
  const deadline = performance.now() + seconds * 1000;
  const buffer = Buffer.alloc(65_536);
  let answers = 0;
  const converse = (first: number) =>
    new Promise((resolve, reject) => {
      // An answer is a few hundred bytes written at once, so on loopback one read is one answer.
      const callback = (): boolean => {
        if (OK.compare(buffer, 0, OK.length) !== 0) socket.destroy(new Error(buffer.toString('latin1', 0, 300)));
        else if (performance.now() < deadline) socket.write(requests[++answers % requests.length]);
        else socket.destroy();
        return true;
      };
      const socket = connect({
        host: url.hostname,
        port: Number(url.port),
        noDelay: true,
        onread: { buffer, callback },
      });
      socket
        .on('error', reject)
        .on('close', resolve)
        .write(requests[first % requests.length]);
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, (_, first) => converse(first)));
  return answers;
}
