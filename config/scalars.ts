import { z } from 'zod';
import { didYouMean } from '../catalog/names.ts';
import { parsed } from '../engines/settings.ts';

export const text = z.string().trim().min(1);
const FLAGS: Record<string, boolean> = { true: true, yes: true, on: true, false: false, no: false, off: false };
export const readFlag = (written: string): boolean | undefined =>
  Object.entries(FLAGS).find(([word]) => word === written.toLowerCase())?.[1];
export const flag = parsed(readFlag, 'true or false');

export const timeZone = text.superRefine((name, context) => {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
  } catch {
    context.addIssue(
      `must be a time zone such as Europe/Berlin.${didYouMean(name, Intl.supportedValuesOf('timeZone'))}`,
    );
  }
});

export function decimal(allows: (value: number) => boolean, expected: string): z.ZodType<number, string> {
  return parsed(
    (text) =>
      /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i.test(text.trim()) && allows(Number(text)) ? Number(text) : undefined,
    expected,
  );
}
