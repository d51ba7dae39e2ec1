import { type Concept, VOCABULARY } from './vocabulary.ts';

export type Side = 'start' | 'end';

const LONGEST_WORD = Math.max(...[...VOCABULARY.keys()].map((word) => word.length));
const LONGEST_NAME = 100;
/** In a word that is partly unknown, only pieces this long are believed: "vendor" has nothing to do with "end". */
const TELLING_LENGTH = 5;

/** What the words of a column's name say. */
export class NameMeaning {
  readonly words: readonly string[];
  readonly unknownWords: number;
  readonly #concepts: readonly Concept[];

  constructor(name: string) {
    this.words = wordsOf(name.slice(0, LONGEST_NAME)).flatMap(piecesOf);
    this.#concepts = this.words.flatMap((word) => VOCABULARY.get(word) ?? []);
    this.unknownWords = this.words.filter((word) => !VOCABULARY.has(word) && !/^\d+$/.test(word)).length;
  }

  has(...concepts: Concept[]): boolean {
    return concepts.some((concept) => this.#concepts.includes(concept));
  }

  /** Says nothing but these, apart from filler. */
  hasOnly(...concepts: Concept[]): boolean {
    return this.unknownWords === 0 && this.#concepts.every((each) => each === 'filler' || concepts.includes(each));
  }

  /** Ends as `created_at` and `occurredAtMs` do. */
  get isDated(): boolean {
    return /(^| )at( (ms|millis|milliseconds|s|secs?|seconds|epoch|unix|utc))*$/.test(this.words.join(' '));
  }

  get side(): Side | null {
    // In "start stop id", the stop is a place.
    if (this.has('start') && this.has('end')) return this.words.includes('stop') ? 'start' : null;
    if (this.has('start', 'end')) return this.has('start') ? 'start' : 'end';
    return this.has('weakStart') === this.has('weakEnd') ? null : this.has('weakStart') ? 'start' : 'end';
  }

  /** Lower for a name that says more than is understood, or tells its side only faintly. */
  get clarity(): number {
    return -this.unknownWords - (this.has('start', 'end') ? 0 : 2);
  }
}

export function wordsOf(name: string): string[] {
  const spaced = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/([A-Z]{2})([A-Z][a-z]{2})/g, '$1 $2')
    .toLowerCase()
    .replaceAll('#', ' number ')
    .replace(/check[^a-z]?(in|out)/, 'check$1');
  return spaced.match(/\p{L}+|\d+/gu) ?? [];
}

/** Splits words that were run together, such as `startstationlatitude` and `stscode`, into the fewest known ones. */
function piecesOf(word: string): string[] {
  if (VOCABULARY.has(word) || /^\d/.test(word)) return [word];
  const best: { cost: number; pieces: string[] }[] = [{ cost: 0, pieces: [] }];
  for (let end = 1; end <= word.length; end++) {
    best[end] = { cost: best[end - 1].cost + 3, pieces: [...best[end - 1].pieces, '?'] };
    for (let start = Math.max(0, end - LONGEST_WORD); start < end; start++) {
      const piece = word.slice(start, end);
      const known = VOCABULARY.has(piece) && (piece.length > 1 || 'sgm'.includes(piece));
      // `stscode` is st-s-code and not s-ts-code: a word seldom begins with a lone letter.
      const cost = best[start].cost + (piece.length > 2 ? 1 : end === 1 ? 1.75 : 1.5);
      if (known && cost < best[end].cost) best[end] = { cost, pieces: [...best[start].pieces, piece] };
    }
  }
  const { pieces } = best[word.length];
  const unknown = pieces.filter((piece) => piece === '?').length;
  if (unknown === 0 && pieces.some((piece) => piece.length > 1)) return pieces;
  const telling = pieces.filter((piece) => piece.length >= TELLING_LENGTH);
  // One stray letter joins the parts of a compound in many languages.
  return unknown === 1 && telling.length > 0 ? pieces.filter((piece) => piece !== '?') : [...telling, word];
}
