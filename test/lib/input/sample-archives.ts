import { deflateRawSync, gzipSync } from 'node:zlib';

/** Little-endian fields, each a size in bytes and a value. */
function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([size, value]) => {
      const field = Buffer.alloc(size);
      field.writeUIntLE(value, 0, size);
      return field;
    }),
  );
}

export function zip(files) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(plain);
    // gzip's trailer begins with the same checksum.
    const checksum = gzipSync(plain).subarray(-8).readUInt32LE();
    const sizes = [
      [4, checksum],
      [4, packed.length],
      [4, plain.length],
      [2, name.length],
      [2, 0],
    ];
    const shared = fields([2, 20], [2, 0x800], [2, 8], [4, 0], ...sizes);
    const body = Buffer.concat([fields([4, 0x04034b50]), shared, name, packed]);
    directory.push(
      Buffer.concat([fields([4, 0x02014b50], [2, 20]), shared, fields([6, 0], [4, 0], [4, offset]), name]),
    );
    bodies.push(body);
    offset += body.length;
  }
  const list = Buffer.concat(directory);
  const count = [2, bodies.length];
  return Buffer.concat([
    ...bodies,
    list,
    fields([4, 0x06054b50], [4, 0], count, count, [4, list.length], [4, offset], [2, 0]),
  ]);
}

/** A workbook of sheets of rows. Dates become styled serial numbers and text shared strings, as Excel writes them. */
export function workbook(sheets) {
  const strings = [];
  const cell = (value, reference) => {
    if (value instanceof Date) return `<c r="${reference}" s="1"><v>${value / 86_400_000 + 25_569}</v></c>`;
    if (typeof value === 'number') return `<c r="${reference}"><v>${value}</v></c>`;
    return value === null ? '' : `<c r="${reference}" t="s"><v>${strings.push(value) - 1}</v></c>`;
  };
  const row = (cells, index) =>
    `<row>${cells.map((value, column) => cell(value, 'ABCDEFGH'[column] + (index + 1))).join('')}</row>`;
  const names = Object.keys(sheets);
  const parts = names.map((name, index) => [
    `xl/worksheets/${index}.xml`,
    `<worksheet><sheetData>${sheets[name].map(row).join('')}</sheetData></worksheet>`,
  ]);
  const listed = names.map((name, index) => `<sheet name="${name}" r:id="r${index}"/>`);
  const related = names.map((_, index) => `<Relationship Id="r${index}" Target="worksheets/${index}.xml"/>`);
  return zip({
    'xl/workbook.xml': `<workbook><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${related.join('')}</Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
    ...Object.fromEntries(parts),
  });
}
