/** A closed ring, clockwise as a shapefile's outer rings are. */
export const box = (west, south, east, north) => [
  [west, south],
  [west, north],
  [east, north],
  [east, south],
  [west, south],
];

export const feature = (properties, ...rings) => ({
  type: 'Feature',
  properties,
  geometry: { type: 'Polygon', coordinates: rings },
});

export const geoJson = (features, more = {}) => JSON.stringify({ type: 'FeatureCollection', features, ...more });

const ints = (order, ...values) => {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [i, value] of values.entries()) bytes[`writeInt32${order}`](value, 4 * i);
  return bytes;
};

/** The .shp and .dbf of features, after ESRI's technical description. Bounding boxes stay zero. */
export function shapefile(features, encoding = 'utf8') {
  const records = features.map(({ geometry: { coordinates: rings } }, i) => {
    const starts = rings.map((_, ring) => rings.slice(0, ring).flat().length);
    const points = Buffer.from(Float64Array.from(rings.flat(2)).buffer);
    const content = Buffer.concat([
      ints('LE', 5),
      Buffer.alloc(32),
      ints('LE', rings.length, points.length / 16, ...starts),
      points,
    ]);
    return Buffer.concat([ints('BE', i + 1, content.length / 2), content]);
  });
  const words = (100 + Buffer.concat(records).length) / 2;
  const shp = Buffer.concat([
    ints('BE', 9994, 0, 0, 0, 0, 0, words),
    ints('LE', 1000, 5),
    Buffer.alloc(64),
    ...records,
  ]);
  return {
    shp,
    dbf: dbase(
      features.map(({ properties }) => properties),
      encoding,
    ),
  };
}

function dbase(rows, encoding) {
  const width = 30;
  const fields = Object.keys(rows[0]);
  const header = Buffer.alloc(33 + 32 * fields.length);
  header.writeUInt8(3, 0);
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(1 + width * fields.length, 10);
  for (const [i, field] of fields.entries()) {
    header.write(field, 32 + 32 * i);
    header.write('C', 43 + 32 * i);
    header.writeUInt8(width, 48 + 32 * i);
  }
  header.writeUInt8(0x0d, header.length - 1);
  const cell = (value) => Buffer.from(String(value).padEnd(width), encoding).subarray(0, width);
  return Buffer.concat([
    header,
    ...rows.flatMap((row) => [Buffer.from(' '), ...fields.map((field) => cell(row[field]))]),
  ]);
}
