/** Features that mean one thing to a person. */
export interface FeatureGroup {
  readonly name: string;
  readonly places: readonly number[];
}

/** By name, in the prediction's own unit. The first is `TYPICAL`, and together they add up to the prediction. */
export type Contributions = Readonly<Record<string, number>>;

export const TYPICAL = 'typical';

export interface Walk {
  /** Typical examples, whose mean prediction is where the walk starts. Outside `groups` they equal the example. */
  readonly references: readonly (readonly number[])[];
  readonly groups: readonly FeatureGroup[];
  /** Where the groups have no natural order, the walk is also made backwards, so that two share what they do together. */
  readonly bothWays: boolean;
  /** Groups that correct what the others give, and so come after them either way. */
  readonly last?: readonly FeatureGroup[];
}

/**
 * Gives typical examples the features of this one, a group at a time, and credits each group with the change in the
 * mean prediction. It only asks for predictions, so it suits every model.
 */
export function contributionsOf(
  predictAll: (examples: readonly (readonly number[])[]) => ArrayLike<number>,
  features: ArrayLike<number>,
  { references, groups, bothWays, last = [] }: Walk,
): Contributions {
  const orders = (bothWays ? [groups, groups.toReversed()] : [groups]).map((order) => [...order, ...last]);
  const examples = orders.flatMap((order) => references.flatMap((reference) => stepsOf(reference, features, order)));
  const predictions = predictAll(examples);
  const walks = orders.length * references.length;
  const sums = new Map([TYPICAL, ...orders[0].map(({ name }) => name)].map((name) => [name, 0]));
  const credit = (name: string, amount: number) => sums.set(name, (sums.get(name) ?? 0) + amount / walks);
  for (let walk = 0, at = 0; walk < walks; walk++, at++) {
    credit(TYPICAL, predictions[at]);
    for (const { name } of orders[Math.floor(walk / references.length)])
      credit(name, -predictions[at] + predictions[++at]);
  }
  return Object.fromEntries(sums);
}

function stepsOf(reference: readonly number[], features: ArrayLike<number>, order: readonly FeatureGroup[]) {
  const steps = [reference];
  for (const { places } of order) {
    const next = [...steps[steps.length - 1]];
    for (const place of places) next[place] = features[place];
    steps.push(next);
  }
  return steps;
}

/** A group for each of the user's columns, from `first` on. One that has a `taken` name is told apart. */
export function columnGroups(columns: readonly { name: string }[], first = 0, taken: readonly string[] = []) {
  return columns.map(({ name }, index): FeatureGroup => {
    const clashes = [TYPICAL, ...taken].includes(name.toLowerCase());
    return { name: clashes ? `${name} (column)` : name, places: [first + index] };
  });
}
