import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { Address, KafkaOptions } from './kafka-options.ts';
import { BearerSignIn } from './oauth/bearer-sign-in.ts';
import { TOKEN_TIMEOUT_MS } from './oauth/token-sources.ts';
import { Broker, ConnectionPool, silentLogger } from './protocol/kafkajs.ts';
import type { BrokerRequests } from './protocol/kafkajs-types.ts';

const CONNECT_TIMEOUT_MS = 5000;

const connectionError = (message: string): Error =>
  Object.assign(new Error(message), { name: 'KafkaJSConnectionError' });

/**
 * The connection to one broker. It is never mended: once a socket closes or a request times out, every request on it
 * fails at once, and the cluster opens a new line. kafkajs's own reconnection races when requests overlap.
 */
export class BrokerLine {
  readonly #broker: BrokerRequests;
  readonly #connected: Promise<void>;
  readonly #bearer: BearerSignIn | null;
  readonly #sockets: Socket[] = [];
  readonly #waiting = new Set<(error: Error) => void>();
  #failure: Error | null = null;
  /** By `performance.now()`. Under a quota, the broker reads nothing from us until then. */
  throttledUntil = 0;

  constructor(address: Address, options: KafkaOptions, onThrottled: (ms: number) => void) {
    this.#bearer = BearerSignIn.of(options);
    const connectionPool = new ConnectionPool({
      ...address,
      sasl: options.sasl,
      ...this.#bearer?.connectionOptions((error) => this.close(error)),
      clientId: 'tripcast',
      logger: silentLogger,
      connectionTimeout: CONNECT_TIMEOUT_MS,
      // kafkajs polls for timeouts ten times a second on every connection; `send` sets a timer instead.
      enforceRequestTimeout: false,
      socketFactory: ({ onConnect }: { onConnect(): void }) => this.#open(address, options, onConnect),
    });
    for (const { requestQueue } of connectionPool.pool) {
      // The broker holds a throttled request, so none need be queued here. kafkajs would look at its empty queue 900 times a second.
      requestQueue.scheduleCheckPendingRequests = () => {};
      requestQueue.maybeThrottle = (ms) => {
        if (!ms || ms < 0) return;
        this.throttledUntil = Math.max(this.throttledUntil, performance.now() + ms);
        onThrottled(ms);
      };
    }
    this.#broker = new Broker({ connectionPool, logger: silentLogger, allowAutoTopicCreation: false });
    this.#connected = this.#connect();
    this.#connected.catch((error) => this.close(error));
  }

  get closed(): boolean {
    return this.#failure !== null;
  }

  async send<Reply>(request: (broker: BrokerRequests) => Promise<Reply>, timeoutMs: number): Promise<Reply> {
    await this.#connected;
    this.#bearer?.keepFresh();
    return this.#within(timeoutMs, () => request(this.#broker));
  }

  close(failure = connectionError('it closed the connection')): void {
    this.#failure ??= failure;
    for (const reject of this.#waiting) reject(this.#failure);
    for (const socket of this.#sockets) socket.destroy(this.#failure);
  }

  async #connect(): Promise<void> {
    const bearer = this.#bearer;
    // The broker is not to blame for the time that a token takes.
    if (bearer) await this.#within(TOKEN_TIMEOUT_MS + CONNECT_TIMEOUT_MS, () => bearer.token());
    await this.#within(CONNECT_TIMEOUT_MS, () => this.#broker.connect());
  }

  #within<Reply>(timeoutMs: number, work: () => Promise<Reply>): Promise<Reply> {
    if (this.#failure) return Promise.reject(this.#failure);
    const giveUp = (): void => {
      const leftMs = this.throttledUntil + timeoutMs - performance.now();
      if (this.throttledUntil > 0 && leftMs > 0) timer = setTimeout(giveUp, leftMs);
      else this.close(connectionError(`no reply in ${timeoutMs / 1000} s`));
    };
    let timer = setTimeout(giveUp, timeoutMs);
    let fail: (error: Error) => void;
    return new Promise<Reply>((resolve, reject) => {
      fail = reject;
      this.#waiting.add(fail);
      work().then(resolve, reject);
    }).finally(() => {
      clearTimeout(timer);
      this.#waiting.delete(fail);
    });
  }

  #open(address: Address, { tls }: KafkaOptions, onConnect: () => void): Socket {
    if (this.#failure) throw this.#failure;
    const servername = isIP(address.host) ? undefined : address.host;
    const socket = tls ? connectTls({ ...address, ...tls, servername }, onConnect) : connect(address, onConnect);
    socket.setNoDelay(true).setKeepAlive(true, 60_000);
    socket.on('error', (error: NodeJS.ErrnoException & { reason?: string }) => {
      this.close(connectionError(error.reason || error.message || String(error.code)));
    });
    socket.on('end', () => this.close()).on('close', () => this.close());
    this.#sockets.push(socket);
    return socket;
  }
}
