import { z } from 'zod';
import { parseDuration } from '../catalog/durations.ts';
import type { Tolerance } from '../catalog/rules.ts';
import { parsed } from '../engines/settings.ts';
import { text } from './scalars.ts';
import { section } from './validation.ts';

function readTolerance(given: string): Tolerance | undefined {
  const written = given.trim();
  const [, amount, percent] = /^\+?((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?) ?(%?)$/i.exec(written) ?? [];
  if (amount !== undefined) return { kind: percent ? 'percent' : 'absolute', amount, written };
  const nanoseconds = parseDuration(written);
  return nanoseconds === undefined ? undefined : { kind: 'duration', amount: String(nanoseconds), written };
}
export const tolerance = parsed(
  readTolerance,
  'a number such as 0.01, a percentage such as 10%, or a duration such as 1ms',
);

/** SQL is placed inside a larger statement, which a semicolon would end. One in plain quotes is only text. */
function hasSemicolon(written: string): boolean {
  const quotesArePlain = !/--|\/\*|[$#\\`]/.test(written);
  return (quotesArePlain ? written.replace(/'[^']*'|"[^"]*"/g, '') : written).includes(';');
}
export const sql = text
  .transform((written) => written.replace(/;$/, ''))
  .refine((written) => !hasSemicolon(written), 'must be one statement, without a semicolon');

export const sided = section({ source: sql.optional(), target: sql.optional() });

export const forBothSides = z.preprocess(
  (value) => (typeof value === 'string' ? { source: value, target: value } : value),
  sided,
);
