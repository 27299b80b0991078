import { DEFAULT_CRS } from './crs.ts';
import { LAYOUTS } from './spelling.ts';
import {
  addByLayout,
  type Field,
  familyOf,
  isUntyped,
  type LogicalType,
  meaningOf,
  noSpellings,
  type SpellingsByLayout,
  type TextType,
} from './types.ts';

/**
 * The type under which the text of both types reads back unchanged, for files of one table whose schemas differ.
 * No value is ever cast to it. Undefined when there is none.
 */
export function unifyTypes(a: LogicalType, b: LogicalType): LogicalType | undefined {
  if (a.kind === 'null') return b;
  if (b.kind === 'null') return a;
  if (a.kind === 'text' && b.kind === 'text') return unifyText(a, b);
  if (JSON.stringify(a) === JSON.stringify(b)) return a;
  const [ownMeaning, otherMeaning] = [meaningOf(a), meaningOf(b)];
  if (ownMeaning?.is === 'geometry' && otherMeaning?.is === 'geometry') {
    // The text of each file's geometries names their system, but only the type says that the default one is among them.
    const srid = [ownMeaning.srid, otherMeaning.srid].find((own) => own === DEFAULT_CRS);
    return { kind: 'other', meaning: { is: 'geometry', srid } };
  }
  if (a.kind === 'json' && b.kind === 'json') return { kind: 'json' };
  const first = familyOf(a);
  const second = familyOf(b);
  if (first === 'number' && second === 'number') return unifyNumbers(a, b);
  if (first === 'instant' && second === 'instant') {
    const zoned = [a, b].some((type) => type.kind === 'timestamp' && type.zoned);
    return { kind: 'timestamp', digits: Math.min(digitsOf(a), digitsOf(b)), zoned };
  }
  if (first === 'duration' && second === 'duration') return { kind: 'interval' };
  if (first === 'nested' && second === 'nested') return unifyNested(a, b);
  const text = [a, b].find((type) => type.kind === 'text');
  const readsFromText = [first, second].every((family) => family !== 'binary' && family !== 'nested');
  return text && readsFromText ? { ...text, ...untypedText(a, b) } : undefined;
}

function untypedText(a: LogicalType, b: LogicalType): TextType {
  return { kind: 'text', untyped: true, spelling: addByLayout(spellingsIn(a), spellingsIn(b)) };
}

/** Values that nobody has looked at count as the doubtful ones that may be among them. */
function spellingsIn(type: LogicalType): SpellingsByLayout {
  if (type.kind === 'text' && type.untyped) return type.spelling ?? {};
  if (type.kind === 'text') return { [LAYOUTS.strings]: { ...noSpellings(), lonePoint: 1, loneComma: 1 } };
  if (type.kind === 'float' || (type.kind === 'decimal' && type.scale !== 0))
    return { [LAYOUTS.numbers]: { ...noSpellings(), lonePoint: 1 } };
  return familyOf(type) === 'instant' ? { [LAYOUTS.dates]: noSpellings() } : {};
}

function digitsOf(type: LogicalType): number {
  return type.kind === 'timestamp' ? type.digits : 0;
}

function unifyNumbers(a: LogicalType, b: LogicalType): LogicalType {
  if (a.kind === 'float' && b.kind === 'float') return { kind: 'float', bits: 64 };
  if (a.kind === 'integer' && b.kind === 'integer' && a.signed === b.signed) return a.bits > b.bits ? a : b;
  return { kind: 'decimal' };
}

function unifyText(a: TextType, b: TextType): TextType {
  if (!isUntyped(a) && !isUntyped(b)) return JSON.stringify(a) === JSON.stringify(b) ? a : { kind: 'text' };
  const jsonNumbers = a.jsonNumbers && b.jsonNumbers;
  return { ...untypedText(a, b), ...(jsonNumbers && { jsonNumbers }) };
}

function unifyNested(a: LogicalType, b: LogicalType): LogicalType | undefined {
  if (a.kind === 'array' && b.kind === 'array') {
    const element = unifyTypes(a.element, b.element);
    return element && { kind: 'array', element };
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const key = unifyTypes(a.key, b.key);
    const value = unifyTypes(a.value, b.value);
    return key && value && { kind: 'map', key, value };
  }
  if (a.kind !== 'struct' || b.kind !== 'struct') return undefined;
  const fields = new Map<string, Field>(a.fields.map((field) => [field.name.toLowerCase(), field]));
  for (const { name, type } of b.fields) {
    const known = fields.get(name.toLowerCase()) ?? { name, type };
    const unified = unifyTypes(known.type, type);
    if (!unified) return undefined;
    fields.set(name.toLowerCase(), { name: known.name, type: unified });
  }
  return { kind: 'struct', fields: [...fields.values()] };
}
