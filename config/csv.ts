import { z } from 'zod';
import { CSV_DIALECTS } from '../catalog/table.ts';
import { parsed, wholeNumber } from '../engines/settings.ts';
import { flag, text } from './scalars.ts';
import { list, section } from './validation.ts';

/** Hive's DDL spells its separator `\001`, which YAML does not unescape. */
const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['\\001', '\x01'],
  ['\\x01', '\x01'],
  ['\\u0001', '\x01'],
]);

const character = parsed((written) => {
  if (written === '' || written.toLowerCase() === 'none') return 'none';
  return /^[^\r\n]$/.test(written) ? written : undefined;
}, 'one character, or none');

const areDistinct = (names: string[]): boolean =>
  new Set(names.map((name) => name.toLowerCase())).size === names.length;

export const csv = section({
  delimiter: z
    .string()
    .min(1)
    .transform((written) => DELIMITER_NAMES.get(written) ?? written)
    .optional(),
  encoding: text.optional(),
  header: flag.optional(),
  skip_rows: wholeNumber(0).optional(),
  dialect: z.enum(CSV_DIALECTS).optional(),
  quote: character.optional(),
  escape: character.optional(),
  null_marker: z.string().optional(),
  columns: list(text).refine(areDistinct, 'names a column twice').optional(),
}).refine(
  ({ delimiter, quote, escape: escaper }) => !delimiter || (delimiter !== quote && delimiter !== escaper),
  'has a `delimiter` that is also its `quote` or `escape`',
);
