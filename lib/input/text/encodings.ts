import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { LocalFile } from '../files/local-file.ts';
import type { InputSession } from '../input-session.ts';
import { quoted } from '../wording.ts';
import { lineBlocks } from './line-blocks.ts';

type Utf16 = 'utf-16le' | 'utf-16be';

const WESTERN = 'windows-1252';

/** By its byte order mark, or by the zero that goes with each Latin letter. */
export function utf16Of(head: Buffer): Utf16 | null {
  const mark = head.toString('hex', 0, 2);
  if (mark === 'fffe') return 'utf-16le';
  if (mark === 'feff') return 'utf-16be';
  const start = [...head.subarray(0, 16)].map((byte) => (byte === 0 ? '0' : 'x')).join('');
  return start === 'x0'.repeat(8) ? 'utf-16le' : start === '0x'.repeat(8) ? 'utf-16be' : null;
}

export async function fromUtf16(session: InputSession, file: LocalFile, encoding: Utf16): Promise<LocalFile> {
  async function* text(): AsyncGenerator<string> {
    const decoder = new TextDecoder(encoding);
    for await (const piece of createReadStream(file.path)) yield decoder.decode(piece, { stream: true });
  }
  return { ...file, path: await session.scratch.write(text()) };
}

export async function fromCodePage(session: InputSession, file: LocalFile): Promise<LocalFile> {
  const decode = await codePageDecoder(session, file);
  async function* text(): AsyncGenerator<string> {
    for await (const block of lineBlocks(file, session.options.signal)) yield decode(block);
  }
  return { ...file, caveat: codePageCaveat(session), path: await session.scratch.write(text()) };
}

export function codePageCaveat({ options }: InputSession): string {
  return `It is not UTF-8, and was read as ${options.encoding ?? WESTERN}. If the names look garbled, give its code page, as in --encoding windows-1250, cp949, shift_jis or gbk.`;
}

/** What is valid UTF-8 stays as it is, since files get joined from differently saved parts. */
export async function codePageDecoder(session: InputSession, file: LocalFile): Promise<(bytes: Buffer) => string> {
  const { encoding = WESTERN } = session.options;
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) {
    throw new TripcastError('usage', `--encoding ${quoted(encoding)} is unknown. Give a name such as windows-1250.`);
  }
  session.note(file.name, `not UTF-8, so read as ${encoding}; --encoding names another code page`);
  // In East Asian code pages a character's second byte may look like ASCII, so those go by the line.
  const foreign = encoding === WESTERN ? /[\x80-\xff]+/g : /[\x80-\xff][^\r\n]*/g;
  return (bytes) =>
    bytes.toString('latin1').replace(foreign, (stretch) => {
      const part = Buffer.from(stretch, 'latin1');
      return isUtf8(part) ? part.toString() : iconv.decode(part, encoding);
    });
}
