import { open } from 'node:fs/promises';

/** Unpacked bytes on this machine's disk. */
export interface LocalFile {
  /** As the user knows it. */
  readonly name: string;
  readonly path: string;
  /** Came out of a folder or an archive, and so may be something that the user did not mean. */
  readonly found: boolean;
}

export async function readHead(path: string, bytes: number): Promise<Buffer> {
  const handle = await open(path);
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(bytes), 0, bytes, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}
