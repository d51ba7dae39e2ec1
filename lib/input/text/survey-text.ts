import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import type { LocalFile } from '../files/local-file.ts';
import { lineBlocks } from './line-blocks.ts';

const QUOTE = 0x22;
const WIDE_STARTS = ['efbc', 'efbd', 'e38080'].map((hex) => Buffer.from(hex, 'hex'));
const CELL_EDGE = new Uint8Array(256);
for (const byte of Buffer.from(',;|\t\r\n"')) CELL_EDGE[byte] = 1;

/** What only a look at every byte can tell. */
export interface TextSurvey {
  readonly digest: string;
  readonly utf8: boolean;
  /** Quotes only enclose whole cells, and never a line break. */
  readonly plainQuotes: boolean;
  /** It has full-width forms. */
  readonly wide: boolean;
  /** The last line, if no line break ends it. */
  readonly tail: string;
}

export async function surveyText(file: LocalFile, signal?: AbortSignal): Promise<TextSurvey> {
  const hash = createHash('sha256');
  let utf8 = true;
  let plainQuotes = true;
  let wide = false;
  let tail = '';
  for await (const block of lineBlocks(file, signal)) {
    hash.update(block);
    utf8 &&= isUtf8(block);
    plainQuotes &&= !block.includes(QUOTE) || hasPlainQuotes(block);
    wide ||= WIDE_STARTS.some((start) => block.includes(start));
    const last = block[block.length - 1];
    if (last !== 0x0a && last !== 0x0d) tail = block.toString('utf8', block.lastIndexOf(0x0d) + 1);
  }
  return { digest: hash.digest('hex'), utf8, plainQuotes, wide, tail };
}

function hasPlainQuotes(block: Buffer): boolean {
  const first = block[0] === 0xef ? 3 : 0;
  const length = block.length;
  for (let at = first; at < length; at++) {
    if (block[at] !== QUOTE) continue;
    if (at > first && CELL_EDGE[block[at - 1]] === 0) return false;
    for (at++; at < length && block[at] !== QUOTE; at++) if (block[at] === 0x0a || block[at] === 0x0d) return false;
    if (at === length || (at + 1 < length && CELL_EDGE[block[at + 1]] === 0)) return false;
  }
  return true;
}
