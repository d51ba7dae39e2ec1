import { promisify } from 'node:util';
import yauzl, { type Entry, type Options, type ZipFile } from 'yauzl';
import { inputError } from '../input-error.ts';
import { MAX_ARCHIVE_ENTRIES } from '../limits.ts';
import type { LocalFile } from './local-file.ts';
import { refuseBomb } from './packing-ratio.ts';

export interface ZipArchive {
  readonly names: readonly string[];
  read(name: string): AsyncIterable<Uint8Array>;
  close(): void;
}

export async function openZip(file: LocalFile): Promise<ZipArchive> {
  const zip = await promisify<string, Options, ZipFile>(yauzl.open)(file.path, { lazyEntries: true, autoClose: false });
  try {
    const entries = await listEntries(file, zip);
    async function* read(name: string): AsyncGenerator<Uint8Array> {
      const entry = entries.get(name);
      if (entry === undefined) return;
      if (entry.isEncrypted()) throw inputError(file.name, 'it is locked by a password. Unpack it first.');
      yield* await promisify(zip.openReadStream.bind(zip))(entry);
    }
    return { names: [...entries.keys()], read, close: () => zip.close() };
  } catch (error) {
    zip.close();
    throw error;
  }
}

async function listEntries(file: LocalFile, zip: ZipFile): Promise<Map<string, Entry>> {
  if (zip.entryCount > MAX_ARCHIVE_ENTRIES) {
    throw inputError(file.name, `it holds more than ${MAX_ARCHIVE_ENTRIES} files. Unpack those that you need.`);
  }
  const entries: Entry[] = [];
  await new Promise((resolve, reject) => {
    zip.on('entry', (entry: Entry) => {
      if (!entry.fileName.endsWith('/')) entries.push(entry);
      zip.readEntry();
    });
    zip.on('end', resolve).on('error', reject).readEntry();
  });
  // yauzl holds each entry to its declared size, so the declared sizes can be trusted.
  const unpackedBytes = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  refuseBomb(file.name, (zip as ZipFile & { fileSize: number }).fileSize, unpackedBytes);
  return new Map(entries.map((entry) => [entry.fileName, entry]));
}
