import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import type { Logger } from './logger.ts';

/** Each service has the ten ports from its own on. */
export const USUAL_PORTS = { server: 8080, ingest: 9450, replay: 9460, enricher: 9470, trainer: 9480 } as const;
const PORTS_EACH = 10;

export interface HttpOptions {
  readonly host: string;
  /** Unset, the service takes the first free one of its usual ports. */
  readonly port?: number;
  readonly token?: string;
}

export interface Listening {
  readonly url: string;
  close(): Promise<void>;
}

export async function listen(
  server: Server,
  service: keyof typeof USUAL_PORTS,
  { host, port, token }: HttpOptions,
  logger: Logger,
): Promise<Listening> {
  const usual = Array.from({ length: PORTS_EACH }, (_, step) => USUAL_PORTS[service] + step);
  await bindFirstFree(server, host, port === undefined ? [...usual, 0] : [port]);
  const bound = server.address() as AddressInfo;
  if (token === undefined && !/^(127\.|::1$|::ffff:127\.)/.test(bound.address)) {
    logger.warn(`Listening on ${host} without a token: anyone who can reach it can read it. Set TRIPCAST_TOKEN.`);
  }
  const address = bound.address === '0.0.0.0' || bound.address === '::' ? '127.0.0.1' : bound.address;
  return { url: `http://${address.includes(':') ? `[${address}]` : address}:${bound.port}`, close: () => stop(server) };
}

async function bindFirstFree(server: Server, host: string, ports: readonly number[]): Promise<void> {
  for (const port of ports) {
    try {
      await once(server.listen(port, host), 'listening');
      return;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') continue;
      throw new TripcastError('environment', `Cannot listen on ${host}: ${messageOf(error)}. Check --host and --port.`);
    }
  }
  throw new TripcastError('environment', `Port ${ports[0]} is in use. Give another --port, or 0 for a free one.`);
}

/** Requests under way get a second to finish. */
async function stop(server: Server): Promise<void> {
  const deadline = setTimeout(() => server.closeAllConnections(), 1000);
  await new Promise((resolve) => server.close(resolve));
  clearTimeout(deadline);
}
