// A fault at a random instant rarely meets a commit, which lasts milliseconds. This aims faults at commits.

/** The requests of a transaction, by Kafka's API key: AddPartitionsToTxn, Produce and EndTxn. */
const STEP_BY_API_KEY = { 24: 'begin', 0: 'write', 26: 'end' };
const OUTPUT_TOPIC = { replay: '.trips', ingest: '.trips', enricher: '.examples', trainer: '.predictions' };

export const STEPS = ['begin', 'write', 'end'];

export class CommitWatch {
  #traps = new Set();

  /**
   * Waits for the writer's next transaction, and calls `strike(link)` while its request for `step` is on its way to
   * the broker. With `toOutput`, only a request that names the writer's output topic will do. Strikes nothing if
   * `givenUp` settles first.
   */
  trap({ writer, step, toOutput = false }, givenUp, strike) {
    return new Promise((resolve) => {
      const settle = (link) => {
        if (!this.#traps.delete(trap)) return;
        if (link) strike(link);
        resolve();
      };
      const trap = { topic: OUTPUT_TOPIC[writer], step, toOutput, transactionalId: null, settle };
      this.#traps.add(trap);
      givenUp.then(() => settle(null));
    });
  }

  see(frame, link) {
    const step = STEP_BY_API_KEY[frame.readInt16BE()];
    if (step === undefined) return;
    const clientId = stringAt(frame, 8);
    const transactionalId = stringAt(frame, 10 + clientId.length);
    for (const trap of [...this.#traps]) {
      if (trap.toOutput && !frame.includes(trap.topic)) continue;
      if (step === 'begin' && frame.includes(trap.topic)) trap.transactionalId ??= transactionalId;
      if (trap.transactionalId === transactionalId && trap.step === step) trap.settle(link);
    }
  }
}

function stringAt(frame, offset) {
  return frame.toString('latin1', offset + 2, offset + 2 + Math.max(0, frame.readInt16BE(offset)));
}
