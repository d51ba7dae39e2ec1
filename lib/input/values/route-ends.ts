import { isObject } from '../../../schemas/json/json-fields.ts';
import { NameMeaning } from '../columns/name-meaning.ts';

export interface Position {
  readonly latitude: number;
  readonly longitude: number;
}

const MAX_DEPTH = 8;
const NUMBER = String.raw`-?\d{1,3}(?:\.\d+)?(?:e-\d+)?`;
const WKT = /^(?:SRID=\d+;)?\s*(?:MULTI)?(?:LINESTRING|POINT)\s*Z?M?\s*\(/i;
/** The first two numbers of each point. A third and a fourth are its height and its measure. */
const WKT_POINT = new RegExp(String.raw`[(,]\s*(${NUMBER})\s+(${NUMBER})(?![\d.])`, 'gi');
const BARE_PAIRS = /^[[(]*\s*-?\d{1,3}\.\d+(?:[\s,;|()[\]]+-?\d{1,3}\.\d+){3,}[\s;|)\]]*$/;
/** A list with nothing but commas has no pairs. */
const PAIR_END = /[;|)]|\d +-?\d/;

/**
 * The first and last point of a route; null if the value is no route, or has no point. A route is GeoJSON (a line, or
 * points with timestamps as in MDS), a list of pairs or of objects, well-known text, or any of these in a string.
 */
export function routeEnds(route: unknown): [first: Position, last: Position] | null {
  const points = pointsOf(route, 0);
  return points.length === 0 ? null : [points[0], points[points.length - 1]];
}

function pointsOf(value: unknown, depth: number): Position[] {
  if (depth > MAX_DEPTH) return [];
  if (typeof value === 'string') return pointsInText(value.trim(), depth);
  if (isObject(value)) {
    const own = namedPosition(value);
    const inner = value.features ?? value.geometries ?? value.geometry ?? value.coordinates ?? value.location;
    return own === null ? pointsOf(inner ?? value.points, depth + 1) : [own];
  }
  if (!Array.isArray(value)) return [];
  const [longitude, latitude] = value;
  if (typeof longitude !== 'number') return inOrderOfTime(value).flatMap((each) => pointsOf(each, depth + 1));
  return depth > 0 && typeof latitude === 'number' && value.length <= 4 ? [{ latitude, longitude }] : [];
}

function pointsInText(text: string, depth: number): Position[] {
  if (WKT.test(text)) return [...text.matchAll(WKT_POINT)].map(([, x, y]) => ({ latitude: +y, longitude: +x }));
  if (/^(\{|\[\s*[[{])/.test(text)) {
    // Python prints its dictionaries with single quotes.
    const json = text.includes('"') ? text : text.replaceAll("'", '"').replace(/\b(None|True|False)\b/g, 'null');
    try {
      return pointsOf(JSON.parse(json), depth + 1);
    } catch {
      return [];
    }
  }
  // Outside GeoJSON and well-known text, people write the latitude first.
  const numbers = BARE_PAIRS.test(text) && PAIR_END.test(text) ? (text.match(/-?[\d.]+/g) ?? []).map(Number) : [];
  if (numbers.length % 2 === 1) return [];
  return numbers.flatMap((latitude, at) => (at % 2 === 0 ? [{ latitude, longitude: numbers[at + 1] }] : []));
}

const axes = new Map<string, keyof Position | undefined>();

function namedPosition(point: Readonly<Record<string, unknown>>): Position | null {
  const position = { latitude: Number.NaN, longitude: Number.NaN };
  for (const [key, value] of Object.entries(point)) {
    if (axes.size > 1000) axes.clear();
    if (!axes.has(key)) axes.set(key, axisOf(new NameMeaning(key)));
    const axis = axes.get(key);
    if (axis !== undefined) position[axis] = Number.parseFloat(String(value));
  }
  return Number.isNaN(position.latitude + position.longitude) ? null : position;
}

function axisOf(name: NameMeaning): keyof Position | undefined {
  return (['latitude', 'longitude'] as const).find((axis) => name.has(axis) && name.hasOnly(axis));
}

/** MDS does not promise that a route's points are in order. */
function inOrderOfTime(points: readonly unknown[]): readonly unknown[] {
  const timeOf = (point: unknown): number => {
    const fields = isObject(point) && isObject(point.properties) ? point.properties : point;
    const time = isObject(fields) ? (fields.timestamp ?? fields.time) : undefined;
    return typeof time === 'string' ? Number(time) || Date.parse(time) : Number(time ?? Number.NaN);
  };
  return points.some((point) => Number.isNaN(timeOf(point)))
    ? points
    : points.toSorted((a, b) => timeOf(a) - timeOf(b));
}
