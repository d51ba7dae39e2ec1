import { SaxesParser } from 'saxes';

export type XmlPart = AsyncIterable<Uint8Array>;

interface XmlElement {
  /** Without its namespace prefix, as is `parent`. */
  readonly name: string;
  readonly parent: string;
  readonly attributes: Readonly<Record<string, string>>;
  text: string;
}

/** A document's elements, a batch at a time, each as it closes: children come before their parent. */
export async function* xmlElements(bytes: XmlPart): AsyncGenerator<XmlElement[]> {
  const parser = new SaxesParser();
  const decoder = new TextDecoder();
  const open: XmlElement[] = [{ name: '', parent: '', attributes: {}, text: '' }];
  const closed: XmlElement[] = [];
  parser.on('opentag', ({ name, attributes }) => {
    open.push({ name: name.slice(name.indexOf(':') + 1), parent: open[open.length - 1].name, attributes, text: '' });
  });
  parser.on('text', (text) => {
    open[open.length - 1].text += text;
  });
  parser.on('closetag', () => closed.push(open.pop() as XmlElement));
  for await (const piece of bytes) {
    parser.write(decoder.decode(piece, { stream: true }));
    yield closed.splice(0);
  }
}
