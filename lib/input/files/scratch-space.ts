import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { inputError } from '../input-error.ts';
import type { InputOptions } from '../input-options.ts';
import { DEFAULT_MAX_UNPACKED_GIGABYTES } from '../limits.ts';

type Pieces = AsyncIterable<Uint8Array | string>;

const inUse = new Set<ScratchSpace>();
process.on('exit', () => {
  for (const space of inUse) space.remove();
});

/** A private temporary folder, made on first use and removed at the latest when the process exits. */
export class ScratchSpace {
  readonly #signal: AbortSignal | undefined;
  readonly #maxUnpackedBytes: number;
  #folder: string | null = null;
  #paths = 0;
  #unpackedBytes = 0;

  constructor({ signal, maxUnpackedBytes = DEFAULT_MAX_UNPACKED_GIGABYTES * 1e9 }: Partial<InputOptions>) {
    this.#signal = signal;
    this.#maxUnpackedBytes = maxUnpackedBytes;
  }

  newPath(): string {
    this.#folder ??= mkdtempSync(join(tmpdir(), 'tripcast-input-'));
    inUse.add(this);
    return join(this.#folder, String(this.#paths++));
  }

  async write(pieces: Pieces, path = this.newPath()): Promise<string> {
    await pipeline(pieces, createWriteStream(path), { signal: this.#signal });
    return path;
  }

  /** Passes bytes on, counting them against the limit on what is unpacked or downloaded. */
  async *metered(name: string, bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const piece of bytes) {
      this.#unpackedBytes += piece.length;
      if (this.#unpackedBytes > this.#maxUnpackedBytes) {
        const limit = this.#maxUnpackedBytes / 1e9;
        throw inputError(name, `more than ${limit} GB would be unpacked. Raise --max-unpacked if that is expected.`);
      }
      yield piece;
    }
  }

  remove(): void {
    if (this.#folder !== null) rmSync(this.#folder, { recursive: true, force: true });
    this.#folder = null;
    inUse.delete(this);
  }
}
