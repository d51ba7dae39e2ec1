import { open } from 'node:fs/promises';

/** Unpacked bytes on this machine's disk. */
export interface LocalFile {
  /** As the user knows it. */
  readonly name: string;
  readonly path: string;
  /** Came out of a folder or an archive, and so may be something that the user did not mean. */
  readonly found: boolean;
  /** Set where we wrote the text ourselves, from another format. */
  readonly delimiter?: string;
  /** A sentence on why a column that is looked for may seem not to be there. */
  readonly caveat?: string;
}

export async function readHead(path: string, bytes: number, from = 0): Promise<Buffer> {
  const handle = await open(path);
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(bytes), 0, bytes, from);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}
