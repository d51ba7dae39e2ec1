import type { ExampleLabels } from '../../../../schemas/examples.ts';
import { hashOfId } from './id-hash.ts';
import { pack, unpack } from './packing.ts';
import type { Entry } from './page.ts';

/** Live examples go by their ids and get keys below 0. Replayed ones go by their sequences. */
export const keyOf = (idOrSequence: string | number): number =>
  typeof idOrSequence === 'number' ? idOrSequence : -1 - hashOfId(idOrSequence);

export const isLiveKey = (key: number): boolean => key < 0;

/** The five labels are one text, and these many lengths cut it. */
const CUTS = 4;

/** Turns an example into an entry of a `WaitingLog`, and back. */
export class ExamplePacker {
  /** The example's numbers: fill them before `pack`, and read them after `unpack`. */
  readonly values: Float64Array;
  readonly #numbers: Float64Array;

  constructor(values: number) {
    this.#numbers = new Float64Array(CUTS + values);
    this.values = this.#numbers.subarray(CUTS);
  }

  /** Valid until the next call. */
  pack({ id, sequence, time, origin, destination, originZone, destinationZone }: ExampleLabels, since: number): Entry {
    const numbers = this.#numbers;
    numbers[0] = origin.length;
    numbers[1] = destination.length;
    numbers[2] = originZone.length;
    numbers[3] = destinationZone.length;
    const bytes = pack(numbers, origin + destination + originZone + destinationZone + id);
    return { key: keyOf(sequence ?? id), time, since, bytes };
  }

  unpack({ key, time, bytes }: Entry): ExampleLabels {
    const numbers = this.#numbers;
    const text = unpack(bytes, numbers);
    const first = numbers[0];
    const second = first + numbers[1];
    const third = second + numbers[2];
    const fourth = third + numbers[3];
    return {
      sequence: isLiveKey(key) ? null : key,
      type: 'Example',
      id: text.slice(fourth),
      time,
      origin: text.slice(0, first),
      destination: text.slice(first, second),
      originZone: text.slice(second, third),
      destinationZone: text.slice(third, fourth),
    };
  }
}
