const RADIX = 1 << 11;

/**
 * The rows' indexes by their first number, a whole time. A stable radix sort: with `sort`, the backtest of an unsorted
 * file with `sgd` is 5% longer.
 */
export function timeOrder(records: Float64Array, width: number, rows: number): Int32Array {
  const times = new Float64Array(rows);
  let order: Int32Array = new Int32Array(rows);
  let [earliest, latest, inOrder] = [records[0], records[0], true];
  for (let row = 0; row < rows; row++) {
    const time = records[row * width];
    order[row] = row;
    times[row] = time;
    inOrder &&= time >= latest;
    if (time < earliest) earliest = time;
    if (time > latest) latest = time;
  }
  if (inOrder) return order;
  for (let unit = 1; unit <= latest - earliest; unit *= RADIX) order = byDigit(order, times, earliest, unit);
  return order;
}

function byDigit(order: Int32Array, times: Float64Array, earliest: number, unit: number): Int32Array {
  const digits = new Uint16Array(order.length);
  const starts = new Int32Array(RADIX + 1);
  for (let row = 0; row < digits.length; row++) {
    digits[row] = ((times[row] - earliest) / unit) & (RADIX - 1);
    starts[digits[row] + 1]++;
  }
  for (let digit = 1; digit < RADIX; digit++) starts[digit] += starts[digit - 1];
  const next = new Int32Array(order.length);
  for (let place = 0; place < order.length; place++) next[starts[digits[order[place]]]++] = order[place];
  return next;
}
