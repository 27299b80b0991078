import { LIMITS } from '../../../catalog/limits.ts';
import { type Geometry, listOf, Malformed, pointOf, SHAPE_TYPES } from './shape.ts';

/** PostGIS's extended WKB sets these bits of the type, where ISO adds 1000 for Z and 2000 for M. */
const FLAGS = { z: 0x8000_0000, m: 0x4000_0000, srid: 0x2000_0000 };

/** Reads WKB of either byte order, as ISO or PostGIS writes it. Every byte must belong to the one shape. */
export function parseWkb(bytes: Buffer): Geometry {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let position = 0;
  let srid: string | undefined;

  const take = (size: number): number => {
    position += size;
    if (position > bytes.length) throw new Malformed();
    return position - size;
  };
  const shape = (depth: number): string => {
    const order = view.getUint8(take(1));
    const integer = (): number => view.getUint32(take(4), order === 1);
    const header = integer();
    const code = header % FLAGS.srid;
    const type = SHAPE_TYPES[(code % 1000) - 1];
    const thousands = Math.floor(code / 1000);
    if (order > 1 || !type || thousands > 3 || depth > LIMITS.valueDepth) throw new Malformed();
    if (header & FLAGS.srid) {
      const stated = String(integer());
      if (depth > 0 && stated !== srid) throw new Malformed();
      srid = stated;
    }
    const axes = `${header & FLAGS.z || thousands & 1 ? 'Z' : ''}${header & FLAGS.m || thousands & 2 ? 'M' : ''}`;
    const point = (): string =>
      pointOf(Array.from({ length: 2 + axes.length }, () => view.getFloat64(take(8), order === 1)));
    const several = (item: () => string): string => {
      const items: string[] = [];
      for (let left = integer(); left > 0; left--) items.push(item());
      return listOf(items);
    };
    const body = {
      point: () => listOf([point()]),
      points: () => several(point),
      rings: () => several(() => several(point)),
      shapes: () => several(() => shape(depth + 1)),
    };
    return `${type.name}${axes}${body[type.holds]()}`;
  };

  const parsed = shape(0);
  if (position < bytes.length) throw new Malformed();
  return { srid, shape: parsed };
}

/** MySQL and MariaDB store an SRID and then WKB, and a driver that is not asked to convert delivers just that. */
export function parseMysqlGeometry(bytes: Buffer): Geometry {
  const { srid, shape } = parseWkb(bytes.subarray(4));
  if (srid !== undefined || bytes[4] !== 1) throw new Malformed();
  return { srid: String(bytes.readUInt32LE()), shape };
}
