import { isFullName, isOrganisation } from './people-names.ts';

const share = (values: string[], pattern: RegExp): number =>
  values.filter((text) => pattern.test(text)).length / values.length;

/** The values are all of these letters, and the first `needed` of them all occur. */
function areLetters(values: string[], letters: string, needed: number): boolean {
  const seen = new Set(values.map((text) => text.toUpperCase()));
  return (
    [...seen].every((text) => text.length === 1 && letters.includes(text)) &&
    [...letters.slice(0, needed)].every((letter) => seen.has(letter))
  );
}

/** Dates across a generation, most of them long ago. */
function areBirthDates(values: string[]): boolean {
  const years = values
    .flatMap((text) => /^(19\d\d|20[0-2]\d)-?(0[1-9]|1[0-2])-?[0-3]\d( 00:00:00)?$/.exec(text)?.[1] ?? [])
    .map(Number);
  if (years.length < 0.9 * values.length || years.length < 5) return false;
  years.sort((a, b) => a - b);
  return (years[years.length >> 1] as number) < 2000 && (years.at(-1) as number) - (years[0] as number) >= 15;
}

/** Common conditions, tests and doses, as clinicians write them. */
const MEDICAL_TERM = new RegExp(
  [
    /\b(asthma|diabet|epilep|hypertens|cancer|migraine?|pregnan|allerg|anxiety|depressi|dementia|pneumonia|influenza)/,
    /\b(copd|hiv|chest pain|back pain|fever|cough|nausea|fracture|insulin|chemo\w*|dialysis|wheelchair|hba1c|glucose)\b/,
    /[a-z]{3}(itis|ectomy|oscopy|a?emia|opathy|cillin|statin|formin|pril)\b/,
    /\d ?(mg|mcg|mmol|mmhg|meq)\b/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'i',
);

const LOOKS = {
  short_codes: (values: string[]) => values.every((text) => text.length <= 6),
  statuses: (values: string[]) =>
    share(
      values,
      /^(new|open|draft|active|inactive|pending|done|closed|cancell?ed|shipped|paid|approved|complete|completed)$/i,
    ) >= 0.5,
  organisations: (values: string[]) =>
    values.filter(isOrganisation).length >= values.length / 2 && !values.some(isFullName),
  sexes: (values: string[]) => areLetters(values, 'MFUOX', 2) || areLetters(values, 'MWD', 2),
  marital_codes: (values: string[]) => areLetters(values, 'MSDWUP', 3),
  birth_dates: areBirthDates,
  diagnoses: (values: string[]) =>
    share(values, /^[A-TV-Z]\d\d(\.\d[\dA-Z]{0,3})?$/) >= 0.8 && share(values, /\./) >= 0.3,
  medical_terms: (values: string[]) => share(values, MEDICAL_TERM) >= 0.3,
  mobile_numbers: (values: string[]) => share(values, /^0(1[5-7]|[67]\d)\d{7,9}$/) >= 0.8,
  staff_numbers: (values: string[]) => share(values, /^[A-Z]{1,3}\d{4,}$/) >= 0.8,
  blood_groups: (values: string[]) =>
    share(values, /^(A|B|AB|O) ?(rh)? ?([+-]|pos|neg|positive?|negative?)$/i) >= 0.8 && share(values, /^(O|AB)/) > 0,
  beliefs_or_origins: (values: string[]) =>
    share(
      values,
      /^(not |non-?|roman )?(hispanic|latino|caucasian|asian$|black or|african american|catholic|protestant|jewish|muslim|hindu|buddhist|baptist|christian$|katholisch|evangelisch|sikh|methodist|lutheran|church of|white british|black (african|caribbean)|ig metall|ver\.di|teamsters|unison)/i,
    ) >= 0.3,
  amounts: (values: string[]) => share(values, /^-?\d+\.\d\d$/) >= 0.8 && share(values, /^-?\d{3}/) >= 0.5,
};

export type Look = keyof typeof LOOKS;

/** What a column's sampled values look like. None of this flags a column alone, and it holds no value. */
export function looksOf(sample: string[]): Look[] {
  const values = sample.map((text) => text.slice(0, 100).trim()).filter((text) => text !== '');
  return values.length === 0 ? [] : (Object.keys(LOOKS) as Look[]).filter((look) => LOOKS[look](values));
}
