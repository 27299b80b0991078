import { z } from 'zod';
import { parseDuration } from '../catalog/durations.ts';
import {
  type DuplicateSettings,
  type LinkAttribute,
  type Nearness,
  SIMILARITIES,
  SURVIVORS,
} from '../catalog/linkage.ts';
import { parsed, wholeNumber } from '../engines/settings.ts';
import { decimal, flag } from './scalars.ts';
import { list, section } from './validation.ts';

const METRES: Record<string, number> = { m: 1, km: 1000, ft: 0.3048, mi: 1609.344 };
const MOST_WINDOW = 1000;

const names = list(z.string().min(1));

/** `m` is minutes in a duration and metres in a distance, so the key beside it decides. */
function readNearness(written: string, isPlace: boolean): Nearness | undefined {
  const [, amount, unit = ''] = /^(\d+\.?\d*|\.\d+) ?([a-z]*)$/i.exec(written.trim()) ?? [];
  const metres = METRES[unit.toLowerCase()];
  let nearness: Nearness = { kind: 'time', amount: Number(parseDuration(written.trim())) / 1e9 };
  if (isPlace) nearness = { kind: 'place', amount: Number(amount) * Number(metres) };
  else if (amount !== undefined && unit === '') nearness = { kind: 'number', amount: Number(amount) };
  return nearness.amount > 0 ? nearness : undefined;
}

const attribute = section({
  source: names.optional(),
  target: names.optional(),
  alternatives: names.optional(),
  coordinates: names.optional(),
  weight: decimal((value) => value >= 0 && value <= 100, 'a number from 0 to 100').default(1),
  must_match: flag.default(false),
  within: z.string().optional(),
}).transform(({ source, target, alternatives, coordinates, weight, must_match, within }, context) => {
  const mistake = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
  const nearness = within === undefined ? undefined : readNearness(within, coordinates !== undefined);
  if (coordinates && !nearness) mistake('within', 'must be a distance such as 100m or 2km');
  else if (within !== undefined && !nearness)
    mistake('within', 'must be a number above 0 or a duration such as 2h; a distance needs `coordinates`');
  if (coordinates && (alternatives || [coordinates, source, target].some((own) => own && own.length !== 2)))
    mistake('coordinates', 'must be two columns on each side: the latitude, then the longitude');
  const shared = coordinates ?? alternatives;
  return { source: source ?? shared, target: target ?? shared, weight, mustMatch: must_match, within: nearness };
});

const attributes = z
  .preprocess(
    (value) => {
      const listed = typeof value === 'string' ? [value] : value;
      const isList = Array.isArray(listed) && listed.every((name) => typeof name === 'string');
      return isList ? Object.fromEntries(listed.map((name) => [name, {}])) : listed;
    },
    z.record(z.string(), attribute, { error: 'must be a list of names, or names each with its options' }),
  )
  .refine((written) => Object.keys(written).length > 0, 'must not be empty')
  .transform((written) =>
    Object.entries(written).map(
      ([name, { source = [name], target = [name], ...rest }]): LinkAttribute => ({
        name,
        columns: { source, target },
        ...rest,
      }),
    ),
  );

/** Without `id`, as on an entry that has a key, the caller supplies it. */
const linkKeys = {
  id: names.optional(),
  columns: attributes,
  threshold: decimal((value) => value > 0 && value < 1, 'a number between 0 and 1').default(0.5),
  similarity: z.enum(SIMILARITIES).default('both'),
  block: names.default([]),
  window: wholeNumber(1)
    .refine((rows) => rows <= MOST_WINDOW, `must be ${MOST_WINDOW} or less`)
    .default(10),
};

const survivor = parsed((written): DuplicateSettings['keep'] => {
  const [, word, column] = /^(\w+):(.+)$/s.exec(written) ?? [];
  const which = SURVIVORS.find((known) => known === word);
  return which && column ? { which, column } : undefined;
}, 'newest:COLUMN or oldest:COLUMN');

export const duplicateKeys = { ...linkKeys, keep: survivor.optional() };
export const matchKeys = { ...linkKeys, target_id: names.optional() };
export const duplicateSettings = section(duplicateKeys);
export const matchSettings = section(matchKeys);

export type WrittenLink = z.output<typeof duplicateSettings> & z.output<typeof matchSettings>;

/** `key` is the id where none is written. */
export function toLinkSettings(
  { id, target_id, columns, ...rest }: WrittenLink,
  key: { source: string[]; target: string[] },
): DuplicateSettings {
  return { id: { source: id ?? key.source, target: target_id ?? id ?? key.target }, attributes: columns, ...rest };
}
