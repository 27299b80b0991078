import { isFullName, isOrganisation } from './people-names.ts';

/** Whether at least that share of the values match. It stops once too many have not. */
function haveShare(values: string[], share: number, pattern: RegExp): boolean {
  let possible = values.length;
  return values.every((text) => pattern.test(text) || --possible / values.length >= share);
}

/** The values are all of these letters, and the first `needed` of them all occur. */
function areLetters(values: string[], letters: string, needed: number): boolean {
  if (values.some((text) => text.length > 1)) return false;
  const seen = new Set(values.map((text) => text.toUpperCase()));
  return (
    [...seen].every((text) => text.length === 1 && letters.includes(text)) &&
    [...letters.slice(0, needed)].every((letter) => seen.has(letter))
  );
}

const DAY_OF_A_LIFE = /^(19\d\d|20[0-2]\d)-?(0[1-9]|1[0-2])-?[0-3]\d( 00:00:00)?$/;

/** Dates across a generation, most of them long ago. */
function areBirthDates(values: string[]): boolean {
  if (!haveShare(values, 0.9, DAY_OF_A_LIFE)) return false;
  const years = values.filter((text) => DAY_OF_A_LIFE.test(text)).map((text) => Number(text.slice(0, 4)));
  if (years.length < 5) return false;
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
    haveShare(
      values,
      0.5,
      /^(new|open|draft|active|inactive|pending|done|closed|cancell?ed|shipped|paid|approved|complete|completed)$/i,
    ),
  organisations: (values: string[]) =>
    values.filter(isOrganisation).length >= values.length / 2 && !values.some(isFullName),
  sexes: (values: string[]) => areLetters(values, 'MFUOX', 2) || areLetters(values, 'MWD', 2),
  marital_codes: (values: string[]) => areLetters(values, 'MSDWUP', 3),
  birth_dates: areBirthDates,
  diagnoses: (values: string[]) =>
    haveShare(values, 0.8, /^[A-TV-Z]\d\d(\.\d[\dA-Z]{0,3})?$/) && haveShare(values, 0.3, /\./),
  medical_terms: (values: string[]) => haveShare(values, 0.3, MEDICAL_TERM),
  mobile_numbers: (values: string[]) => haveShare(values, 0.8, /^0(1[5-7]|[67]\d)\d{7,9}$/),
  staff_numbers: (values: string[]) => haveShare(values, 0.8, /^[A-Z]{1,3}\d{4,}$/),
  blood_groups: (values: string[]) =>
    haveShare(values, 0.8, /^(A|B|AB|O) ?(rh)? ?([+-]|pos|neg|positive?|negative?)$/i) &&
    values.some((text) => /^(O|AB)/.test(text)),
  beliefs_or_origins: (values: string[]) =>
    haveShare(
      values,
      0.3,
      /^(not |non-?|roman )?(hispanic|latino|caucasian|asian$|black or|african american|catholic|protestant|jewish|muslim|hindu|buddhist|baptist|christian$|katholisch|evangelisch|sikh|methodist|lutheran|church of|white british|black (african|caribbean)|ig metall|ver\.di|teamsters|unison)/i,
    ),
  amounts: (values: string[]) => haveShare(values, 0.8, /^-?\d+\.\d\d$/) && haveShare(values, 0.5, /^-?\d{3}/),
};

export type Look = keyof typeof LOOKS;

/** What a column's sampled values look like. None of this flags a column alone, and it holds no value. */
export function looksOf(sample: string[]): Look[] {
  const values = sample.map((text) => text.slice(0, 100).trim()).filter((text) => text !== '');
  return values.length === 0 ? [] : (Object.keys(LOOKS) as Look[]).filter((look) => LOOKS[look](values));
}
