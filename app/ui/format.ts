export { percentText } from '../../cutover/wording.ts';

const LOCALE = 'en-GB';
const DAY = new Intl.DateTimeFormat(LOCALE, { day: 'numeric', month: 'short', year: 'numeric', timeZone: 'UTC' });
const SHORT_DAY = new Intl.DateTimeFormat(LOCALE, { day: 'numeric', month: 'short', timeZone: 'UTC' });
const MOMENT = new Intl.DateTimeFormat(LOCALE, {
  ...{ day: 'numeric', month: 'short', year: 'numeric' },
  ...{ hour: '2-digit', minute: '2-digit', timeZoneName: 'short' },
});
const RELATIVE = new Intl.RelativeTimeFormat(LOCALE);

export const DAY_MS = 86_400_000;
const UNITS = [
  ['day', DAY_MS],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

/** A calendar day of the migration's zone, given as YYYY-MM-DD. */
export const dayText = (day: string): string => DAY.format(Date.parse(day));
export const shortDayText = (day: string): string => SHORT_DAY.format(Date.parse(day));
export const isoDay = (at: number): string => new Date(at).toISOString().slice(0, 10);

/** In the browser's zone, which it names. */
export const momentText = (at: number | string): string => MOMENT.format(new Date(at));

export function relativeText(at: number | string): string {
  const ahead = new Date(at).getTime() - Date.now();
  const unit = UNITS.find(([, length]) => Math.abs(ahead) >= length);
  if (unit) return RELATIVE.format(Math.round(ahead / unit[1]), unit[0]);
  return ahead > 0 ? 'within a minute' : 'just now';
}

export function durationText(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  return ms < 120_000 ? `${(ms / 1000).toFixed(1)} s` : `${Math.round(ms / 60_000)} min`;
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `precision_loss` as "precision loss". It serves for names that this version has never heard of. */
export const spaced = (name: string): string => name.replaceAll('_', ' ');

/** For words that say that the gate is ready. */
export const withProviso = (words: string, { hasExceptions }: { hasExceptions: boolean }): string =>
  hasExceptions ? `${words}, with exceptions` : words;
