import { type CountryCode, isPossiblePhoneNumber, isValidPhoneNumber } from 'libphonenumber-js/min';
import creditCard from 'validator/lib/isCreditCard.js';
import email from 'validator/lib/isEmail.js';
import iban from 'validator/lib/isIBAN.js';
import identityCard from 'validator/lib/isIdentityCard.js';
import ip from 'validator/lib/isIP.js';
import { tokensOf } from '../tokens.ts';
import type { LogicalType } from '../types.ts';
import { evidenceOfName, isAboutPeople, isAboutThings, isPerson, namesThing, saysNothing } from './by-name.ts';
import { isFullName, isGivenName, isPersonName, isSortedName, mentionsSomeone } from './people-names.ts';
import type { OwnCategory, PiiSign } from './signs.ts';
import { spelledOut } from './spelled-out.ts';

type Test = (text: string) => boolean;

/** Depending on the loader, these CommonJS modules are their function or hold it as `default`. */
const validator = (module: unknown): ((text: string, option?: string) => boolean) =>
  (module as { default?: Test }).default ?? (module as Test);
const isCard = validator(creditCard);
const isEmail = validator(email);
const isIban = validator(iban);
const isIdentityCard = validator(identityCard);
const isIp = validator(ip);

const HOME_COUNTRIES: CountryCode[] = ['GB', 'DE', 'FR'];
/** Shorter numbers exist, but cannot be told from storage bins and sort codes. */
const FEWEST_PHONE_DIGITS = 8;

/** Bare digits are valid somewhere, so a number must also be written as a phone number is. */
function isPhone(text: string): boolean {
  if (!/^[+(\d][\d ()./-]{7,20}( ?(x|ext\.?) ?\d+)?$/.test(text) || /^\d\d?[./-]\d\d?[./-]\d{4}$/.test(text))
    return false;
  // Test data and old records hold numbers that no network has today. With a point, it may be a signed amount.
  if (text[0] === '+') return text.includes('.') ? isValidPhoneNumber(text) : isPossiblePhoneNumber(text);
  if (/^\([2-9]\d\d\) ?\d{3}-\d{4}/.test(text)) return true;
  if (text.replace(/\D/g, '').length < FEWEST_PHONE_DIGITS) return false;
  if (/^\(?\d{3}\)?[ .-]\d{3}[ .-]\d{4}/.test(text)) return isValidPhoneNumber(text, 'US');
  return /^\(?0[1-9]\d*[ )./-]/.test(text) && HOME_COUNTRIES.some((country) => isValidPhoneNumber(text, country));
}

/** A US social security number, a British national insurance number, a French NIR, an Indian PAN or a Spanish DNI. */
function isNationalId(text: string): boolean {
  const bare = text.replaceAll(' ', '');
  if (/^[12]\d{14}$/.test(bare)) return 97n - (BigInt(bare.slice(0, 13)) % 97n) === BigInt(bare.slice(13));
  return (
    /^(?!000|666|9)\d{3}-(?!00)\d\d-(?!0000)\d{4}$/.test(text) ||
    /^[A-CEGHJ-PR-TW-Z]{2}\d{6}[A-D]$/.test(bare) ||
    /^[A-Z]{3}P[A-Z]\d{4}[A-Z]$/.test(text) ||
    isIdentityCard(text, 'ES')
  );
}

const STREET =
  /^\d+\w?,? .{2,40}\b(street|st|avenue|ave|road|rd|lane|ln|drive|dr|boulevard|blvd|way|court|place|parkway|loop|ct|pl|pkwy|terrace|crescent|circle|highway|hwy|trail)\b|^p\.? ?o\.? box \d|^(\d+,? )?(rue|avenue|boulevard|calle|avenida|plaza) .|\p{L}[ -]?(stra(ss|ß)e|str\.|weg|platz|allee|gasse) \d/iu;

const TESTS: Record<string, Test> = {
  email: (text) => text.includes('@') && isEmail(text),
  payment_card: (text) => /^\d[\d -]{11,21}\d$/.test(text) && isCard(text),
  bank_account: (text) => /^[A-Z]{2}\d\d/i.test(text) && isIban(text),
  national_id: (text) => /\d/.test(text) && text.length < 22 && isNationalId(text),
  ip_address: (text) => /^[\da-f]*[.:][\da-f.:]{5,}(\/\d+)?$/i.test(text) && isIp(text.replace(/\/\d+$/, '')),
  phone: isPhone,
  credential: (text) =>
    /^(\$(2[aby]|argon2\w*|[156]|scrypt|pbkdf2[\w-]*)\$|\{(x-is)?S?(SHA|sha)|pbkdf2[_:]|eyJ[\w-]+\.[\w-]+\.|-----BEGIN .*PRIVATE KEY)/.test(
      text,
    ),
  coordinates: (text) => /^\(?-?[1-8]?\d\.\d{4,}, ?-?(1[0-7]\d|\d\d?)\.\d{4,}\)?$/.test(text),
  postal_code: (text) => /^([A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}|[A-Z]\d[A-Z] \d[A-Z]\d|\d{5}-\d{4})$/.test(text),
  address: (text) => text.length < 120 && STREET.test(text),
  gender: (text) => /^(male|female|non-?binary|m(ä|ae)nnlich|weiblich|masculino?|f[ée]m[ie]nino?)$/i.test(text),
  marital_status: (text) =>
    /^((never |un)?married|divorced|widow(ed|er)?|ledig|verheiratet|geschieden|verwitwet|célibataire|mariée?|solter[oa]|casad[oa])$/i.test(
      text,
    ),
};

/** What may be one of the categories, inside longer text. */
const CANDIDATES =
  /(?<![\w.%+-])[\w.%+-]{1,64}@[\w.-]{1,200}\w|\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?[A-Z\d]{1,3})?\b|[+(]?\b\d[\d ()./-]{5,22}\d\b/g;
const IN_TEXT = ['email', 'payment_card', 'bank_account', 'national_id', 'phone', 'ip_address'];
const LONGEST_SEARCHED = 20_000;

/** The category of something personal that the text holds, or that a JSON key in it names. */
export function personalPartOf(text: string): string | undefined {
  const searched = text.slice(0, LONGEST_SEARCHED);
  for (const candidate of searched.match(CANDIDATES) ?? []) {
    const category = IN_TEXT.find((name) => TESTS[name]?.(candidate));
    if (category) return category;
  }
  if (!/^\s*[{[]/.test(searched)) return undefined;
  const keys = [...searched.matchAll(/"([^"]{1,60})"\s*:\s*(?!null)/g)];
  return keys.map(([, key]) => evidenceOfName('', key as string, { kind: 'text' })).find((sign) => sign)?.category;
}

const ENOUGH_TO_FLAG = 0.5;
/** No list holds every given name. */
const ENOUGH_NAMES = 0.35;
/** `Single` and `Separated` are common among these, but say nothing alone. */
const ENOUGH: Record<string, number> = { marital_status: 0.3 };
const ENOUGH_MENTIONS = 0.1;
const PROBES = 31;
/** These are written as IP addresses are. */
const DOTTED_NUMBER = /^(version|ver|release|build|firmware|revision|oid|wbs|section|chapter|outline)$/;
/** Addresses are spread up to 255, and versions stay low. Private networks start with 10. */
const areVersions = (values: string[]): boolean =>
  values.every((text) => /^[12]?\d(\.[12]?\d){3}$/.test(text)) && values.some((text) => !text.startsWith('10.'));
const STREET_IN_TEXT =
  /\b\d+ (\p{Lu}\S* ){1,3}(St|Street|Ave|Avenue|Rd|Road|Ln|Lane|Blvd|Drive|Ct)\b|\p{L}(stra(ss|ß)e|str\.) \d/u;

/** A test, and the share of the values that must pass it. */
type Trial = [category: string, passes: Test, enough: number];

/** Brands, titles and places hold given names too, so what the column and the table are called sets the bar. */
function nameTrials(table: string, column: string): Trial[] {
  const last = spelledOut(tokensOf(column)).at(-1) ?? '';
  const namesSomeone = last === 'by' || isPerson(last);
  if (!namesSomeone && namesThing(column)) return [];
  if (namesSomeone) return [['name', (text) => isPersonName(text) || isSortedName(text), ENOUGH_NAMES]];
  if (isAboutPeople(table)) return [['name', isPersonName, ENOUGH_NAMES]];
  if (!isAboutThings(table))
    return saysNothing(column)
      ? [['name', isPersonName, ENOUGH_NAMES]]
      : [
          ['name', isFullName, ENOUGH_NAMES],
          ['name', isGivenName, 0.6],
        ];
  // In a table of things, `name` and `description` are the thing's. Another column may be its keeper's.
  return /name$|^(nom|nombre|desc|description|text|label)$/.test(last) ? [] : [['name', isFullName, 0.6]];
}

function trialsFor(table: string, column: string, { kind, ...type }: LogicalType): Trial[] {
  const isWholeNumber = kind === 'integer' || (kind === 'decimal' && !('scale' in type && type.scale));
  if (!isText(kind)) return isWholeNumber ? [['payment_card', TESTS.payment_card as Test, ENOUGH_TO_FLAG]] : [];
  const trials = Object.entries(TESTS).map(
    ([category, passes]): Trial => [category, passes, ENOUGH[category] ?? ENOUGH_TO_FLAG],
  );
  return [...trials, ...nameTrials(table, column)];
}

const isText = (kind: LogicalType['kind']): boolean =>
  ['text', 'other', 'json', 'array', 'struct', 'map'].includes(kind);

/** What a sample of a column's values says. */
export function evidenceOfValues(
  table: string,
  column: string,
  type: LogicalType,
  sample: string[],
  own: OwnCategory[],
): PiiSign | undefined {
  const values = sample.map((text) => text.trim()).filter((text) => text !== '');
  const ownTrials = own.flatMap(({ category, pattern }): Trial[] =>
    pattern ? [[category, RegExp.prototype.test.bind(new RegExp(pattern, 'u')), ENOUGH_TO_FLAG]] : [],
  );
  const isDotted = tokensOf(column).some((token) => DOTTED_NUMBER.test(token)) || areVersions(values);
  const counts = (category: string): boolean => !(isDotted && category === 'ip_address');
  const probes = values.filter((_, at) => at % Math.ceil(values.length / PROBES) === 0);
  const of = (count: number): string => `${count} of ${values.length} sampled values`;
  for (const [category, passes, enough] of [...ownTrials, ...trialsFor(table, column, type)]) {
    // Where none of an even spread of the values passes, a third of them all will not.
    if (!counts(category) || !probes.some((text) => passes(text))) continue;
    const passing = values.filter((text) => passes(text)).length;
    const share = passing / values.length;
    if (share >= enough)
      return { category, confidence: 0.5 + 0.45 * share, reason: `${of(passing)} pass the test for ${category}` };
  }
  if (!isText(type.kind)) return undefined;
  const parts = values.map(personalPartOf).filter((part) => part !== undefined && counts(part));
  // Among codes, a few pass a checksum by chance. An e-mail address is never chance, and neither is one inside prose.
  const isProse = values.some((text) => /\p{L}{3}.*[ :].*\p{L}{3}/u.test(text.slice(0, 200)));
  const found = isProse || parts.includes('email') || type.kind !== 'text' ? parts : [];
  const mentions =
    found.length > 0 || isAboutThings(table) || namesThing(column) ? [] : values.map(mentionIn).filter(Boolean);
  if (mentions.length >= ENOUGH_MENTIONS * values.length) found.push(...mentions);
  if (found.length === 0) return undefined;
  return {
    category: 'free_text',
    confidence: 0.6,
    reason: `${of(found.length)} contain ${[...new Set(found)].join(', ')}`,
  };
}

/** Weaker than `personalPartOf`: it takes several of these to flag a column. */
function mentionIn(text: string): string | undefined {
  const searched = text.slice(0, LONGEST_SEARCHED);
  if (mentionsSomeone(searched)) return 'name';
  return STREET_IN_TEXT.test(searched) ? 'address' : undefined;
}
