import { aligned, type Blocks } from './blocks.ts';
import { NumberTable } from './number-table.ts';
import { type Entry, Page, type Search } from './page.ts';

export type SavedLog = readonly { readonly block: number; readonly gone: Uint8Array }[];

/** With its columns, a page then fits one Kafka record. */
const PAGE_ENTRIES = 2048;
const PAGE_BYTES = 448 * 1024;
/** A thinner page is made anew. An entry is then written three times on average, and pages are about 82% full. */
const LEAST_FILL = 2 / 3;

/**
 * Millions of entries in the order of their arrival, outside the garbage collector's heap. Only the newest page is
 * written to. The others never change, but are replaced, one or two at a time, as their entries leave.
 */
export class WaitingLog {
  size = 0;
  /** Their numbers, oldest first. */
  readonly #order: number[] = [];
  readonly #pages = new Map<number, Page>();
  /** From a key to its place: its page's number times PAGE_ENTRIES, plus its index there. */
  readonly #places = new NumberTable();
  #pagesMade = 0;
  /** The number of the page that is written to. */
  #newest: number | null = null;

  constructor(saved: SavedLog = [], blocks: Blocks = []) {
    for (const page of saved) this.restore(page, blocks);
  }

  /** Takes the next of the saved pages. Nothing may have been added yet. */
  restore({ block, gone }: SavedLog[number], blocks: Blocks): void {
    const page = Page.restored(aligned(blocks[block]), gone);
    const number = this.#insert(page, this.#order.length);
    for (let index = 0; index < page.length; index++) {
      if (page.has(index)) this.#places.add(page.keys[index], number * PAGE_ENTRIES + index);
    }
    this.size += page.size;
  }

  /** Copies the entry's bytes. */
  add(entry: Entry): void {
    const { length } = entry.bytes;
    if (this.#newest !== null && !this.#page(this.#newest).hasRoomFor(length)) this.#remake(this.#newest);
    this.#newest ??= this.#insert(Page.empty(PAGE_ENTRIES, Math.max(PAGE_BYTES, length)), this.#order.length);
    this.#places.add(entry.key, this.#newest * PAGE_ENTRIES + this.#page(this.#newest).add(entry));
    this.size++;
  }

  /** What `read` makes of an entry with this key. It gives undefined for one that only shares the key. */
  find<Item>(key: number, read: (entry: Entry) => Item | undefined, andRemove: boolean): Item | undefined {
    if (this.size === 0) return undefined;
    let item: Item | undefined;
    const place = this.#places.find(key, (place) => {
      item = read(this.#page(Math.floor(place / PAGE_ENTRIES)).at(place % PAGE_ENTRIES));
      return item !== undefined;
    });
    if (place === undefined || !andRemove) return item;
    const number = Math.floor(place / PAGE_ENTRIES);
    this.#forget(number, place % PAGE_ENTRIES);
    this.#remakeIfThin(number);
    return item;
  }

  /** Removes the oldest entries that the search finds, `most` at most. */
  takeWhere(search: Search, most = Number.POSITIVE_INFINITY): Entry[] {
    const taken: Entry[] = [];
    const touched: number[] = [];
    for (const number of this.#order) {
      if (taken.length >= most) break;
      const page = this.#page(number);
      const indexes = page.indexesOf(search).slice(0, most - taken.length);
      for (const index of indexes) {
        taken.push(page.at(index));
        this.#forget(number, index);
      }
      if (indexes.length > 0) touched.push(number);
    }
    for (const number of touched) this.#remakeIfThin(number);
    return taken;
  }

  /** Gives another `since` to the entries that the search finds. */
  setSince(search: Search, since: number): void {
    for (const number of [...this.#order]) {
      const found = new Set(this.#page(number).indexesOf(search));
      if (found.size > 0) this.#replace([number], (entry, index) => (found.has(index) ? { ...entry, since } : entry));
    }
  }

  /** Valid until the next change. */
  save(blocks: Blocks): SavedLog {
    if (this.#newest !== null) this.#remake(this.#newest);
    return this.#order.map((number) => {
      const { block, gone } = this.#page(number);
      return { block: blocks.push(block) - 1, gone };
    });
  }

  #page(number: number): Page {
    return this.#pages.get(number) as Page;
  }

  #insert(page: Page, at: number): number {
    const number = this.#pagesMade++;
    this.#pages.set(number, page);
    this.#order.splice(at, 0, number);
    return number;
  }

  #forget(number: number, index: number): void {
    const page = this.#page(number);
    this.#places.delete(page.keys[index], number * PAGE_ENTRIES + index);
    page.remove(index);
    this.size--;
  }

  /** The page may have been merged into a neighbour since. */
  #remakeIfThin(number: number): void {
    const page = this.#pages.get(number);
    if (page && number !== this.#newest && page.size < LEAST_FILL * page.length) this.#remake(number);
  }

  /** Without its gaps, and together with a neighbour if the two fit in a page. */
  #remake(number: number): void {
    const at = this.#order.indexOf(number);
    const fits = (other: number | undefined): other is number => {
      if (other === undefined || other === this.#newest) return false;
      const [a, b] = [this.#page(number), this.#page(other)];
      return a.size > 0 && a.size + b.size <= PAGE_ENTRIES && a.byteCount + b.byteCount <= PAGE_BYTES;
    };
    const [before, after] = [this.#order[at - 1], this.#order[at + 1]];
    this.#replace(fits(before) ? [before, number] : fits(after) ? [number, after] : [number]);
  }

  /** Puts one full page in the place of neighbours. */
  #replace(numbers: readonly number[], change = (entry: Entry, _index: number): Entry => entry): void {
    const olds = numbers.map((number) => this.#page(number));
    const total = (field: 'size' | 'byteCount'): number => olds.reduce((sum, old) => sum + old[field], 0);
    const at = this.#order.indexOf(numbers[0]);
    this.#order.splice(at, numbers.length);
    for (const number of numbers) this.#pages.delete(number);
    if (numbers.at(-1) === this.#newest) this.#newest = null;
    if (total('size') === 0) return;
    const page = Page.empty(total('size'), total('byteCount'));
    const first = this.#insert(page, at) * PAGE_ENTRIES;
    for (const [i, old] of olds.entries()) {
      for (let index = 0; index < old.length; index++) {
        if (!old.has(index)) continue;
        const place = first + page.add(change(old.at(index), index));
        this.#places.replace(old.keys[index], numbers[i] * PAGE_ENTRIES + index, place);
      }
    }
  }
}
