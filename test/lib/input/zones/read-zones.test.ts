import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { ZoneIndex } from '../../../../lib/core/zones/zone-index.ts';
import { readZones } from '../../../../lib/input/zones/read-zones.ts';
import { scratchFolder } from '../../../support/scratch.ts';
import { zip } from '../sample-archives.ts';
import { box, feature, geoJson, shapefile } from './sample-shapes.ts';

const { write, path } = scratchFolder();
const FEATURES = [
  feature(
    { OBJECTID: 1, zone: 'Côte Nord', LocationID: 10, borough: 'Upper' },
    box(1, 1, 4, 4),
    box(2, 2, 3, 3).toReversed(),
  ),
  feature({ OBJECTID: 2, zone: 'Isles', LocationID: 20, borough: 'Lower Bay' }, box(5, 1, 6, 2)),
  feature({ OBJECTID: 3, zone: 'Isles', LocationID: 20, borough: 'Lower Bay' }, box(7, 1, 8, 2)),
];
const json = write('zones.geojson', geoJson(FEATURES));
const UTM_33 =
  'PROJCS["WGS_1984_UTM_Zone_33N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],' +
  'PRIMEM["Greenwich",0],UNIT["Degree",0.017453292519943295]],PROJECTION["Transverse_Mercator"],' +
  'PARAMETER["False_Easting",500000],PARAMETER["False_Northing",0],PARAMETER["Central_Meridian",15],' +
  'PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0],UNIT["Meter",1]]';

function writeShapefile(stem, parts) {
  for (const [extension, content] of Object.entries(parts)) write(`${stem}.${extension}`, content);
  return path(`${stem}.shp`);
}
const names = async (file, options) => (await readZones(file, options)).zones.map(({ name }) => name);

describe('reading zones', () => {
  it('finds the name and id fields, keeps holes, and joins shapes that share an id', async () => {
    const { zones, notes } = await readZones(json);
    expect(zones.map(({ id, name, polygons }) => [id, name, polygons.length])).toEqual([
      ['10', 'Côte Nord', 1],
      ['20', 'Isles', 2],
    ]);
    expect(new ZoneIndex(zones).at(2.5, 2.5)).toBeNull();
    expect(notes).toEqual(['zones.geojson: 2 zones, named by zone, ids from LocationID.']);
  });

  const { shp, dbf } = shapefile(FEATURES);
  it.each([
    ['a shapefile', () => writeShapefile('plain', { shp, dbf })],
    ['a shapefile named by its .dbf', () => writeShapefile('other', { shp, dbf }).replace(/shp$/, 'dbf')],
    ['a shapefile from Windows', () => writeShapefile('windows', { shp, DBF: shapefile(FEATURES, 'latin1').dbf })],
    [
      'a zip from a Mac',
      () => write('z.zip', zip({ '__MACOSX/in/._z.shp': 'junk', 'in/z.shp': shp, 'in/z.dbf': dbf })),
    ],
    ['gzipped GeoJSON', () => write('z.json.gz', gzipSync(geoJson(FEATURES)))],
    ['GeoJSON with a BOM', () => write('bom.json', `\ufeff${geoJson(FEATURES)}`)],
    ['GeoJSON in UTF-16', () => write('wide.json', Buffer.from(`\ufeff${geoJson(FEATURES)}`, 'utf16le'))],
  ])('reads %s as it reads GeoJSON', async (_, make) => {
    expect((await readZones(make())).zones).toEqual((await readZones(json)).zones);
  });

  it('reads names in the code page of the .cpg, and says which it took', async () => {
    const parts = shapefile([feature({ name: '\x93\x8c\x8b\x9e' }, box(1, 1, 2, 2))], 'latin1');
    expect(await names(writeShapefile('tokyo', { ...parts, cpg: '932' }))).toEqual(['東京']);
    expect((await readZones(writeShapefile('undeclared', parts))).notes[0]).toMatch(/read as windows-1252/);
  });

  it('converts a projected shapefile to WGS84', async () => {
    // On a zone's central meridian, 45° N lies 4,982,950.4 m north.
    const parts = {
      ...shapefile([feature({ name: 'A' }, box(500_000, 4_982_950.4, 501_000, 4_984_000))]),
      prj: UTM_33,
    };
    const [longitude, latitude] = (await readZones(writeShapefile('utm', parts))).zones[0].polygons[0][0];
    expect(longitude).toBeCloseTo(15, 6);
    expect(latitude).toBeCloseTo(45, 6);
  });

  it('converts GeoJSON that names Web Mercator', async () => {
    const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::3857' } };
    const file = write(
      'mercator.json',
      geoJson([feature({}, box((6_378_137 * Math.PI) / 180, 0, 200_000, 1000))], { crs }),
    );
    expect((await readZones(file)).zones[0].polygons[0][0][0]).toBeCloseTo(1, 9);
  });

  it('takes no code that several zones share for their id', async () => {
    const features = ['A', 'B'].map((neighborhood, i) =>
      feature({ boroughCode: '2', neighborhood }, box(i, 1, i + 1, 2)),
    );
    expect((await readZones(write('codes.json', geoJson(features)))).zones.map(({ id }) => id)).toEqual(['A', 'B']);
  });

  it('uses the fields that it is given, in any letter case', async () => {
    const { zones } = await readZones(json, { nameField: 'BOROUGH', idField: 'objectid' });
    expect(zones.map(({ id, name }) => `${id} ${name}`)).toEqual(['1 Upper', '2 Lower Bay', '3 Lower Bay']);
  });

  it.each([
    ['borough=upper', ['Côte Nord']],
    ["borough = 'Lower Bay'", ['Isles']],
    ['borough!=Upper', ['Isles']],
    ['borough~bay', ['Isles']],
    ['LocationID=10|20', ['Côte Nord', 'Isles']],
  ])('filters by %s', async (filter, kept) => {
    expect(await names(json, { filter })).toEqual(kept);
  });

  it('counts the shapes that are no areas', async () => {
    const point = {
      type: 'Feature',
      properties: FEATURES[0].properties,
      geometry: { type: 'Point', coordinates: [1, 2] },
    };
    expect((await readZones(write('mixed.json', geoJson([...FEATURES, point])))).notes[0]).toMatch(
      /1 shape that is no polygon/,
    );
  });

  it.each([
    ['a missing file', () => [path('none.shp')], /none\.shp: there is no such file/],
    ['a table', () => [write('t.csv', 'a,b\n1,2\n')], /neither GeoJSON nor a shapefile/],
    ['cut-off JSON', () => [write('cut.json', geoJson(FEATURES).slice(0, 99))], /damaged or cut off/],
    ['a lone .shp', () => [writeShapefile('lone', { shp })], /\.dbf, which holds the names/],
    ['a cut-off .shp', () => [writeShapefile('cut', { shp: shp.subarray(0, -136), dbf })], /the \.shp is cut off/],
    ['two layers', () => [write('two.zip', zip({ 'a.shp': shp, 'b.shp': shp }))], /several layers \(a\.shp, b\.shp\)/],
    [
      'feet with no .prj',
      () => [writeShapefile('feet', shapefile([feature({ n: 'A' }, box(9e5, 2e5, 1e6, 3e5))]))],
      /Shape 1 of .*900000, 200000.*\.prj/,
    ],
    [
      'an unknown system',
      () => [write('crs.json', geoJson(FEATURES, { crs: { properties: { name: 'EPSG:2263' } } }))],
      /EPSG:2263.*ogr2ogr/,
    ],
    ['a mistyped field', () => [json, { nameField: 'borugh' }], /Did you mean "borough"/],
    ['a filter that keeps nothing', () => [json, { filter: 'borough=Lower' }], /borough holds: Lower Bay, Upper/],
  ])('refuses %s with the cause', async (_, make, message) => {
    await expect(readZones(...make())).rejects.toThrow(message);
  });
});
