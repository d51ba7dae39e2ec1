/** `1 trip` or `2,000 trips`. Give `many` where an s will not do, as in `counted(n, 'pair has', 'pairs have')`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}
