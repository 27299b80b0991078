import { z } from 'zod';

/* The parts that several requests have in common. */

export const named = z.object({ name: z.string() });
export const numbered = named.extend({ id: z.coerce.number<number>().int() });

export function words(field: string, most = 2000): z.ZodString {
  return z
    .string({ error: `\`${field}\` is missing.` })
    .trim()
    .min(1, `\`${field}\` must not be empty.`)
    .max(most, `\`${field}\` is too long.`)
    .regex(/^[^\0]*$/, `\`${field}\` must not hold a NUL character.`);
}

export const reason = words('reason');

/** The id of a table or column, exactly as it is spelled. */
export const identifier = z
  .string()
  .min(1)
  .max(1000)
  .regex(/^[^\0]*$/, 'A name must not hold a NUL character.');

export const version = identifier
  .optional()
  .describe('The version that was read. If it is stale, the decision is refused');

export const paging = {
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(1000).default(50),
  search: z.string().max(200).optional(),
};

export const auditPaging = z.object({
  before: z.coerce.number().int().min(1).max(999_999_999).optional(),
  limit: z.coerce.number().int().min(1).max(1000).default(50),
});
