/** Each text is a name, or several with commas between. A name that `isName` knows may hold commas itself. */
export function splitNames(texts: readonly string[], isName: (text: string) => boolean = () => false): string[] {
  const names = texts.flatMap((text) => (isName(text) ? [text] : text.split(',').map((name) => name.trim())));
  return [...new Set(names.filter(Boolean))];
}
