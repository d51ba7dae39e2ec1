/** One feature of a zones file, in the file's own coordinates. */
export interface Shape {
  readonly id?: string | number;
  readonly properties?: Readonly<Record<string, unknown>> | null;
  readonly geometry?: Geometry | null;
}

export interface Geometry {
  readonly type: string;
  readonly coordinates?: unknown;
  readonly geometries?: readonly Geometry[];
}

export interface Layer {
  readonly shapes: readonly Shape[];
  /** WKT or a code such as `EPSG:3857`; null where the file names no coordinate system. */
  readonly projection: string | null;
  /** Of its text. */
  readonly encoding: string;
}

/** A field's value as text; empty where it has none. */
export function fieldText(shape: Shape, field: string): string {
  const value = shape.properties?.[field];
  return typeof value === 'object' || value === undefined ? '' : String(value).replaceAll('\0', '').trim();
}
