// avsc believes the lengths in its input: six bytes that claim a billion items stall it or exhaust the heap.
// So a record is first walked, building nothing, to see that all it claims is really there.
import type { Type, types } from 'avsc';
import { DecodeError } from '../codec.ts';
import { LIMITS } from '../limits.ts';

type Step = (walk: Walk) => void;

class Walk {
  readonly bytes: Buffer;
  position: number;
  /** Items that may still be claimed. One a byte: nulls take no room, so the bytes alone would not bound them. */
  itemsLeft: number;
  depth = 0;
  field = '';

  constructor(bytes: Buffer, position: number) {
    this.bytes = bytes;
    this.position = position;
    this.itemsLeft = bytes.length;
  }

  fail(problem: string): never {
    throw new DecodeError('malformed_avro', `The Avro record ${problem}${this.field && ` at "${this.field}"`}.`);
  }

  skip(length: number): void {
    if (length < 0) this.fail('claims a negative length');
    this.position += length;
    if (this.position > this.bytes.length) this.fail('is cut off');
  }

  long(): number {
    let zigzag = 0;
    for (let scale = 1; scale <= 2 ** 63; scale *= 128) {
      if (this.position >= this.bytes.length) this.fail('is cut off');
      const byte = this.bytes[this.position++];
      zigzag += (byte & 0x7f) * scale;
      if (byte < 0x80) return scale === 1 ? (byte >> 1) ^ -(byte & 1) : zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
    }
    return this.fail('holds a number of over 64 bits');
  }

  index(count: number): number {
    const index = this.long();
    return index >= 0 && index < count ? index : this.fail(`picks choice ${index} of ${count}`);
  }

  blocks(item: Step): void {
    for (let count = this.long(); count !== 0; count = this.long()) {
      const claimedEnd = count < 0 ? this.long() + this.position : null;
      this.itemsLeft -= Math.abs(count);
      if (this.itemsLeft < 0) this.fail(`claims ${Math.abs(count)} items in ${this.bytes.length} bytes`);
      for (let i = Math.abs(count); i > 0; i--) item(this);
      if (claimedEnd !== null && claimedEnd !== this.position) this.fail('gives a wrong size for a block');
    }
  }
}

const sized: Step = (walk) => walk.skip(walk.long());

const PRIMITIVES: Readonly<Record<string, Step>> = {
  null: () => {},
  boolean: (walk) => walk.skip(1),
  int: (walk) => {
    const value = walk.long();
    if (value !== (value | 0)) walk.fail('holds an int of over 32 bits');
  },
  long: (walk) => walk.long(),
  float: (walk) => walk.skip(4),
  double: (walk) => walk.skip(8),
  bytes: sized,
  string: sized,
};

/** A function that throws a DecodeError unless the bytes from `start` on are exactly one value of the type. */
export function lengthCheck(type: Type): (bytes: Buffer, start: number) => void {
  const step = stepOf(type, new Map());
  return (bytes, start) => {
    const walk = new Walk(bytes, start);
    step(walk);
    walk.field = '';
    if (walk.position < bytes.length) walk.fail(`has ${bytes.length - walk.position} bytes after its end`);
  };
}

function stepOf(type: Type, records: Map<Type, Step>): Step {
  switch (type.typeName) {
    case 'record':
    case 'error':
      return records.get(type) ?? recordStep(type as types.RecordType, records);
    case 'fixed':
      return (walk) => walk.skip((type as types.FixedType).size);
    case 'enum':
      return (walk) => walk.index((type as types.EnumType).symbols.length);
    case 'array': {
      const item = stepOf((type as types.ArrayType).itemsType, records);
      return (walk) => walk.blocks(item);
    }
    case 'map': {
      const value = stepOf((type as types.MapType).valuesType as Type, records);
      const entry: Step = (walk) => {
        sized(walk);
        value(walk);
      };
      return (walk) => walk.blocks(entry);
    }
    case 'union:unwrapped':
    case 'union:wrapped': {
      const branches = (type as types.UnwrappedUnionType).types.map((branch) => stepOf(branch, records));
      return (walk) => branches[walk.index(branches.length)](walk);
    }
    default:
      return PRIMITIVES[type.typeName];
  }
}

function recordStep(type: types.RecordType, records: Map<Type, Step>): Step {
  const fields: { name: string; step: Step }[] = [];
  const step: Step = (walk) => {
    if (++walk.depth > LIMITS.depth) walk.fail(`is nested over ${LIMITS.depth} deep`);
    if (--walk.itemsLeft < 0) walk.fail('holds more records than bytes');
    for (const field of fields) {
      if (walk.depth === 1) walk.field = field.name;
      field.step(walk);
    }
    walk.depth--;
  };
  // Listed before its fields are, since a record may hold itself.
  records.set(type, step);
  for (const field of type.fields) fields.push({ name: field.name, step: stepOf(field.type, records) });
  return step;
}
