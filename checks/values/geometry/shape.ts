/** In the order of their codes in WKB, from 1. Each is a point, a list of points, a list of such lists, or made of shapes. */
export const SHAPE_TYPES = [
  { name: 'POINT', holds: 'point' },
  { name: 'LINESTRING', holds: 'points' },
  { name: 'POLYGON', holds: 'rings' },
  { name: 'MULTIPOINT', holds: 'shapes', usually: 'POINT' },
  { name: 'MULTILINESTRING', holds: 'shapes', usually: 'LINESTRING' },
  { name: 'MULTIPOLYGON', holds: 'shapes', usually: 'POLYGON' },
  { name: 'GEOMETRYCOLLECTION', holds: 'shapes' },
  { name: 'CIRCULARSTRING', holds: 'points' },
  { name: 'COMPOUNDCURVE', holds: 'shapes', usually: 'LINESTRING' },
  { name: 'CURVEPOLYGON', holds: 'shapes', usually: 'LINESTRING' },
  { name: 'MULTICURVE', holds: 'shapes', usually: 'LINESTRING' },
  { name: 'MULTISURFACE', holds: 'shapes', usually: 'POLYGON' },
  undefined,
  undefined,
  { name: 'POLYHEDRALSURFACE', holds: 'shapes', usually: 'POLYGON' },
  { name: 'TIN', holds: 'shapes', usually: 'TRIANGLE' },
  { name: 'TRIANGLE', holds: 'rings' },
] as ({ name: string; holds: 'point' | 'points' | 'rings' | 'shapes'; usually?: string } | undefined)[];

/** The coordinates that a point has beside x and y. */
export type Axes = '' | 'Z' | 'M' | 'ZM';

/** A geometry, with its shape in canonical form. */
export interface Geometry {
  /** Absent where the value states none. */
  srid?: string;
  shape: string;
}

/** What a reader throws at input that is no geometry. */
export class Malformed extends Error {}

export function listOf(items: string[]): string {
  return `(${items.join(',')})`;
}

/** WKB has no empty point, and writes NaN for each of its coordinates. */
export function pointOf(coordinates: number[]): string {
  return coordinates.every(Number.isNaN) ? '' : coordinates.join(' ');
}
