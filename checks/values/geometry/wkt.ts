import { LIMITS } from '../../../catalog/limits.ts';
import { type Axes, type Geometry, listOf, Malformed, pointOf, SHAPE_TYPES } from './shape.ts';

const NUMBER = /^([+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d+)?|NAN)$/;
const NAME_AND_AXES = /^([A-Z]+?)(ZM|Z|M)?$/;

/** Reads well-known text. Each coordinate is the double that is nearest to it. */
export function parseWkt(text: string): Geometry {
  const tokens = text.toUpperCase().match(/[(),]|[^\s(),]+/g) ?? [];
  let position = 0;

  const accept = (token: string): boolean => {
    if (tokens[position] !== token) return false;
    position++;
    return true;
  };
  const several = (item: () => string, isCollection = false): string => {
    if (accept('EMPTY')) return listOf([]);
    if (!accept('(')) throw new Malformed();
    // MySQL 5.7 prints an empty collection as GEOMETRYCOLLECTION().
    if (isCollection && accept(')')) return listOf([]);
    const items: string[] = [];
    do items.push(item());
    while (accept(','));
    if (!accept(')')) throw new Malformed();
    return listOf(items);
  };
  const point = (axes: Axes): string => {
    const written = tokens.slice(position, position + 2 + axes.length);
    position += 2 + axes.length;
    if (!written.every((token) => NUMBER.test(token))) throw new Malformed();
    return pointOf(written.map(Number));
  };
  /** PostGIS leaves out the Z, so that only the number of coordinates tells of it. */
  const impliedAxes = (): Axes => {
    const first = tokens.findIndex((token) => NUMBER.test(token));
    const count = tokens.slice(first, first + 5).findIndex((token) => !NUMBER.test(token));
    return count === 3 ? 'Z' : count === 4 ? 'ZM' : '';
  };
  /** The part of a collection may leave out its type, if that is the `usual` one. */
  const shape = (usual: string | undefined, outerAxes: Axes | undefined, depth: number): string => {
    const [, word, suffix] = NAME_AND_AXES.exec(tokens[position] ?? '') ?? [];
    const isNamed = word !== undefined && word !== 'EMPTY';
    if (isNamed) position++;
    const name = isNamed ? word.replace(/^GEOMCOLLECTION$/, 'GEOMETRYCOLLECTION') : usual;
    const type = SHAPE_TYPES.find((known) => known && known.name === name);
    if (!type || depth > LIMITS.valueDepth) throw new Malformed();
    const axes = (suffix ?? ['ZM', 'Z', 'M'].find(accept) ?? outerAxes ?? impliedAxes()) as Axes;
    const points = (): string => several(() => point(axes));
    const body = {
      // The points of a MULTIPOINT may stand without brackets.
      point: () => (!isNamed && NUMBER.test(tokens[position] ?? '') ? listOf([point(axes)]) : points()),
      points,
      rings: () => several(points),
      shapes: () => several(() => shape(type.usually, axes, depth + 1), true),
    };
    return `${type.name}${axes}${body[type.holds]()}`;
  };

  const parsed = shape(undefined, undefined, 0);
  if (position !== tokens.length) throw new Malformed();
  return { shape: parsed };
}
