import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import type { LocalFile } from '../files/local-file.ts';
import { inputError } from '../input-error.ts';
import { MAX_LINE_BYTES } from '../limits.ts';

export const LINE_BREAK = /\r\n|\n|\r/;

/**
 * A file in blocks of whole lines, of which only the last may lack its line break.
 * One buffer is used again and again, so a block is good only until the next is asked for.
 */
export async function* lineBlocks(file: LocalFile, signal?: AbortSignal): AsyncGenerator<Buffer> {
  const handle = await open(file.path);
  const buffer = Buffer.allocUnsafe(MAX_LINE_BYTES);
  try {
    let filled = 0;
    let passed = 0;
    for (;;) {
      signal?.throwIfAborted();
      const { bytesRead } = await handle.read(buffer, filled, buffer.length - filled);
      if (bytesRead === 0) break;
      filled += bytesRead;
      const end = buffer.lastIndexOf(0x0a, filled - 1) + 1 || buffer.lastIndexOf(0x0d, filled - 1) + 1;
      if (end === 0 && filled === buffer.length) {
        const line = (await linesIn(file.path, passed)) + 1;
        throw inputError(
          file.name,
          `line ${line} is longer than the limit of ${MAX_LINE_BYTES >> 20} MiB. Is it a table?`,
        );
      }
      if (end > 0) yield buffer.subarray(0, end);
      passed += end;
      filled = buffer.copy(buffer, 0, end, filled);
    }
    if (filled > 0) yield buffer.subarray(0, filled);
  } finally {
    await handle.close();
  }
}

async function linesIn(path: string, bytes: number): Promise<number> {
  let [lines, previous] = [0, 0];
  for await (const piece of createReadStream(path, { end: bytes })) {
    for (const byte of piece as Buffer) {
      if (byte === 0x0d || (byte === 0x0a && previous !== 0x0d)) lines++;
      previous = byte;
    }
  }
  return lines;
}

/** The lines that are not blank, a batch at a time. */
export async function* lineBatches(file: LocalFile, signal?: AbortSignal): AsyncGenerator<string[]> {
  for await (const block of lineBlocks(file, signal)) {
    const lines = block.toString().split(LINE_BREAK);
    yield lines.map((line) => line.trim()).filter(Boolean);
  }
}
