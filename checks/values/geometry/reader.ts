import { DEFAULT_CRS } from '../../../catalog/crs.ts';
import { type LogicalType, meaningOf } from '../../../catalog/types.ts';
import { fromHex } from '../bytes.ts';
import type { Read } from '../nested.ts';
import { type Geometry, Malformed } from './shape.ts';
import { parseMysqlGeometry, parseWkb } from './wkb.ts';
import { parseWkt } from './wkt.ts';

/* A geometry's canonical form is its SRID, a semicolon and its shape. */

export const NO_SRID = '0';
const WGS_84 = '4326';

function hasDefaultCrs(type: LogicalType): boolean {
  const meaning = meaningOf(type);
  return meaning?.is === 'geometry' && meaning.srid === DEFAULT_CRS;
}

/** `assumed` is the SRID of values that state none. */
export function geometryReader(own: LogicalType, peer: LogicalType, assumed: number | undefined): Read {
  return (text) => {
    const geometry = parseGeometry(text);
    if (!geometry) return undefined;
    const { srid: stated = NO_SRID, shape } = geometry;
    const srid = stated === NO_SRID || stated === DEFAULT_CRS ? String(assumed ?? stated) : stated;
    // Parquet cannot say that a column has no system, so its default stands for none as well as for WGS 84.
    const isDefault = srid === DEFAULT_CRS || (srid === WGS_84 && [own, peer].some(hasDefaultCrs));
    return `${isDefault ? NO_SRID : srid};${shape}`;
  };
}

export function splitGeometry(canonical: string): Required<Geometry> {
  const [srid = '', shape = ''] = canonical.split(';');
  return { srid, shape };
}

/** Reads WKT, or WKB in hex, after an optional `SRID=4326;`. */
export function parseGeometry(text: string): Geometry | undefined {
  const [prefix = '', srid] = /^SRID=([\w:]+);/i.exec(text) ?? [];
  const rest = text.slice(prefix.length);
  const bytes = fromHex(rest);
  const geometry = bytes ? (attempt(parseWkb, bytes) ?? attempt(parseMysqlGeometry, bytes)) : attempt(parseWkt, rest);
  if (!geometry || srid === undefined) return geometry;
  return (geometry.srid ?? srid) === srid ? { ...geometry, srid } : undefined;
}

function attempt<Input>(parse: (input: Input) => Geometry, input: Input): Geometry | undefined {
  try {
    return parse(input);
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}
