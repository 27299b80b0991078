import { hash } from 'node:crypto';
import type { HashField } from './values.ts';

/** What an engine's hash gives for fields that have these texts. */
export function hashOfTexts(fields: Pick<HashField, 'withLength'>[], texts: (string | null)[]): bigint {
  const parts = fields.map(({ withLength }, at) => {
    const text = texts[at] ?? null;
    if (!withLength) return `${text ?? ''};`;
    return text === null ? ':' : `${Buffer.byteLength(text)}:${text}`;
  });
  return BigInt(`0x${hash('sha256', parts.join('')).slice(0, 15)}`);
}
