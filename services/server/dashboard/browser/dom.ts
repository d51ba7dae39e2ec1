// Text reaches the page through text nodes alone, so a station named <script> stays text.

export function find<Found extends HTMLElement = HTMLElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (found === null) throw new Error(`The page has no ${selector}.`);
  return found;
}

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const created = document.createElement(tag);
  if (className) created.className = className;
  created.append(...children);
  return created;
}

/** Leaves unchanged text alone, which keeps a selection and spares a screen reader. */
export function setText(selector: string, text: string): void {
  const target = find(selector);
  if (target.textContent !== text) target.textContent = text;
}

export function fill(selector: string, ...children: Node[]): void {
  const target = find(selector);
  const { childNodes } = target;
  const same =
    childNodes.length === children.length && children.every((child, at) => child.isEqualNode(childNodes[at]));
  if (!same) target.replaceChildren(...children);
}

export function show(selector: string, shown: boolean): void {
  find(selector).hidden = !shown;
}

export function table(head: readonly string[], rows: readonly (readonly (Node | string)[])[]): HTMLElement {
  const row = (tag: string, cells: readonly (Node | string)[]): HTMLElement =>
    element('tr', '', ...cells.map((cell) => element(tag, '', cell)));
  const body = element('tbody', '', ...rows.map((cells) => row('td', cells)));
  return element('table', '', element('thead', '', row('th', head)), body);
}

export function emptyNote(text: string): HTMLElement {
  return element('p', 'muted empty', text);
}

export interface Key {
  readonly label: string;
  readonly colour: string;
  readonly shape: 'line' | 'dot' | 'band' | 'rule';
}

export function keyOf({ label, colour, shape }: Key, tag = 'span'): HTMLElement {
  const swatch = element('i', shape);
  swatch.style.color = colour;
  return element(tag, 'key', swatch, label);
}

export function legend(card: string, keys: readonly Key[]): void {
  fill(`${card} .legend`, ...keys.map((key) => keyOf(key, 'li')));
}
