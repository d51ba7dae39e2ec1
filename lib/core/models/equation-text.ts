const figure = (value: number): string => String(Number(value.toPrecision(6)));

/** As in `PE = 454.609 - 1.97751 × AT`. */
export function equationText(target: string, intercept: number, terms: readonly (readonly [string, number])[]): string {
  const sum = terms.map(([name, factor]) => ` ${factor < 0 ? '-' : '+'} ${figure(Math.abs(factor))} × ${name}`);
  return `${target} = ${figure(intercept)}${sum.join('')}`;
}
