import { createWriteStream } from 'node:fs';
import { startTripcast } from '../support/tripcast-process.ts';

const alive = new Set();
process.once('exit', () => {
  for (const child of alive) child.kill('SIGKILL');
});

/** A command that finds no Kafka when it starts says so and exits. Once at work, it must outlast any outage. */
function refusedToStart({ status, stderr }) {
  return status === 1 && /^tripcast: Kafka at .* does not answer/.test(stderr);
}

/** A tripcast process that is started again when a fault kills it. Any other end is passed to `onEnd`. */
export class Supervised {
  #args;
  #env;
  #log;
  #onEnd;
  #running;

  constructor(args, { env, logFile, onEnd }) {
    this.#args = args;
    this.#env = env;
    this.#log = createWriteStream(logFile, { flags: 'a' });
    this.#onEnd = onEnd;
    this.#start();
  }

  signal(name) {
    this.#note(name);
    this.#running.child.kill(name);
  }

  /** SIGTERM must end a service with status 0. */
  async restart(signal) {
    const { status, stderr } = await this.stop(signal);
    if (signal === 'SIGTERM' && status !== 0) this.#onEnd({ status, stderr });
    this.#start();
  }

  stop(signal) {
    const running = this.#running;
    running.endExpected = true;
    if (alive.has(running.child)) this.signal(signal);
    return running.exited;
  }

  #start() {
    const running = startTripcast(this.#args, { env: this.#env });
    this.#running = running;
    this.#note(`started as ${running.child.pid}`);
    alive.add(running.child);
    running.child.stderr.pipe(this.#log, { end: false });
    running.exited.then((result) => {
      alive.delete(running.child);
      if (running.endExpected) return;
      if (refusedToStart(result)) this.#start();
      else this.#onEnd(result);
    });
  }

  #note(text) {
    this.#log.write(`${new Date().toISOString()} chaos: ${text}\n`);
  }
}
