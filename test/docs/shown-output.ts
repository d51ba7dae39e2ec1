const NUMBER = /\d+(?:,\d{3}(?![\d.]))*(?:\.\d+)?/g;
const TOLERANCE = 0.1;

const wordingOf = (line) => line.replace(NUMBER, '#').replace(/\s+/g, ' ').trim();
const numbersOf = (line) => line.match(NUMBER) ?? [];
const amountOf = (number) => Number(number.replaceAll(',', ''));

/** How far a printed line's figures are from the shown ones, as a share. Counts and ids must be equal. */
function distance(shown, printed) {
  const real = numbersOf(printed);
  const shares = numbersOf(shown).map((number, i) => {
    if (number === real[i]) return 0;
    if (!number.includes('.') && !real[i].includes('.')) return 1;
    return Math.abs(amountOf(number) - amountOf(real[i])) / Math.max(amountOf(number), amountOf(real[i]));
  });
  return Math.max(0, ...shares);
}

/** The line of `output` that a page's line stands for: it has the same words, and the nearest figures. */
export function printedLine(shown, output) {
  const alike = output.split('\n').filter((line) => wordingOf(line) === wordingOf(shown));
  return alike.sort((a, b) => distance(shown, a) - distance(shown, b))[0];
}

/** Whether `output` has the line. A small change to a model may move its decimal figures by a tenth. */
export function isPrinted(shown, output) {
  const printed = printedLine(shown, output);
  return printed !== undefined && distance(shown, printed) <= TOLERANCE;
}
