import { isRaw, raw, unwrap } from '../catalog/raw.ts';
import { Sentence } from '../catalog/sentence.ts';

/* Raw values refuse to become JSON. These two carry them through the encrypted cache, and nowhere else. */

function mapInside(value: unknown, map: (inner: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(map);
  if (typeof value !== 'object' || value === null) return value;
  // Spreading keeps a key named `__proto__` an ordinary one.
  const mapped: Record<string, unknown> = { ...value };
  for (const key of Object.keys(mapped)) mapped[key] = map(mapped[key]);
  return mapped;
}

/** No column's name starts with NUL, so no record by column can be taken for one of these. */
const RAW = '\0raw';
const SENTENCE = '\0sentence';

export function packed(value: unknown): unknown {
  if (isRaw(value)) return { [RAW]: unwrap(value) };
  return value instanceof Sentence ? { [SENTENCE]: packed(value.parts) } : mapInside(value, packed);
}

export function unpacked(value: unknown): unknown {
  if (typeof value !== 'object') return value;
  const { [RAW]: text, [SENTENCE]: parts } = Object(value);
  if (text !== undefined) return raw(text as string);
  return parts ? new Sentence(unpacked(parts) as Sentence['parts']) : mapInside(value, unpacked);
}
