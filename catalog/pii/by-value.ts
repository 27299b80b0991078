import { type CountryCode, isValidPhoneNumber } from 'libphonenumber-js/min';
import creditCard from 'validator/lib/isCreditCard.js';
import email from 'validator/lib/isEmail.js';
import iban from 'validator/lib/isIBAN.js';
import identityCard from 'validator/lib/isIdentityCard.js';
import ip from 'validator/lib/isIP.js';
import { tokensOf } from '../tokens.ts';
import type { LogicalType } from '../types.ts';
import { evidenceOfName, isAboutPeople, isPerson } from './by-name.ts';
import type { OwnCategory, PiiSign } from './signs.ts';
import { GIVEN_NAMES } from './vocabulary.ts';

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

/** Bare digits are valid somewhere, so a number must also be written as a phone number is. */
function isPhone(text: string): boolean {
  if (!/^[+(\d][\d ()./-]{7,20}( ?(x|ext\.?) ?\d+)?$/.test(text) || /^\d\d?[./-]\d\d?[./-]\d{4}$/.test(text))
    return false;
  if (text[0] === '+') return isValidPhoneNumber(text);
  if (/^\(?\d{3}\)?[ .-]\d{3}[ .-]\d{4}/.test(text)) return isValidPhoneNumber(text, 'US');
  return /^\(?0[1-9]\d*[ )./-]/.test(text) && HOME_COUNTRIES.some((country) => isValidPhoneNumber(text, country));
}

/** A US social security number, a British national insurance number, a French NIR or a Spanish DNI. */
function isNationalId(text: string): boolean {
  const bare = text.replaceAll(' ', '');
  if (/^[12]\d{14}$/.test(bare)) return 97n - (BigInt(bare.slice(0, 13)) % 97n) === BigInt(bare.slice(13));
  return (
    /^(?!000|666|9)\d{3}-(?!00)\d\d-(?!0000)\d{4}$/.test(text) ||
    /^[A-CEGHJ-PR-TW-Z]{2}\d{6}[A-D]$/.test(bare) ||
    isIdentityCard(text, 'ES')
  );
}

const STREET =
  /^\d+\w?,? .{2,40}\b(street|st|avenue|ave|road|rd|lane|ln|drive|dr|boulevard|blvd|way|court|place|parkway|loop)\b|^(\d+,? )?(rue|avenue|boulevard|calle|avenida|plaza) .|\p{L}(stra(ss|ß)e|str\.|weg|platz|allee|gasse) \d/iu;

const TESTS: Record<string, Test> = {
  email: (text) => text.includes('@') && isEmail(text),
  payment_card: (text) => /^\d[\d -]{11,21}\d$/.test(text) && isCard(text),
  bank_account: (text) => /^[A-Z]{2}\d\d/i.test(text) && isIban(text),
  national_id: (text) => /\d/.test(text) && text.length < 22 && isNationalId(text),
  ip_address: (text) => /^[\da-f]*[.:][\da-f.:]{5,}(\/\d+)?$/i.test(text) && isIp(text.replace(/\/\d+$/, '')),
  phone: isPhone,
  credential: (text) =>
    /^(\$(2[aby]|argon2\w*|6|scrypt)\$|pbkdf2_|eyJ[\w-]+\.[\w-]+\.|-----BEGIN .*PRIVATE KEY)/.test(text),
  coordinates: (text) => /^\(?-?[1-8]?\d\.\d{4,}, ?-?(1[0-7]\d|\d\d?)\.\d{4,}\)?$/.test(text),
  postal_code: (text) => /^([A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}|[A-Z]\d[A-Z] \d[A-Z]\d|\d{5}-\d{4})$/.test(text),
  address: (text) => text.length < 120 && STREET.test(text),
};

/** Whether any word of the text, in any case, is a common given name. */
export function holdsGivenName(text: string): boolean {
  return tokensOf(text.toLowerCase()).some((token) => GIVEN_NAMES.has(token));
}

function isPersonName(text: string): boolean {
  return /^[\p{L}\p{M}'’.,-]+( [\p{L}\p{M}'’.,-]+){0,3}$/u.test(text) && holdsGivenName(text);
}

/** What may be one of the categories, inside longer text. */
const CANDIDATES =
  /(?<![\w.%+-])[\w.%+-]{1,64}@[\w.-]{1,200}\w|\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?[A-Z\d]{1,3})?\b|[+(]?\b\d[\d ()./-]{5,22}\d\b/g;
const IN_TEXT = ['email', 'payment_card', 'bank_account', 'national_id', 'phone', 'ip_address'];
const LONGEST_SEARCHED = 20_000;

/** The category of something personal that the text holds, or that a JSON key in it names. */
export function personalPartOf(text: string): string | undefined {
  const searched = text.slice(0, LONGEST_SEARCHED);
  for (const [candidate] of searched.matchAll(CANDIDATES)) {
    const category = IN_TEXT.find((name) => TESTS[name]?.(candidate));
    if (category) return category;
  }
  const keys = /^\s*[{[]/.test(searched) ? [...searched.matchAll(/"([^"]{1,60})"\s*:\s*(?!null)/g)] : [];
  return keys.map(([, key]) => evidenceOfName('', key as string, { kind: 'text' })).find((sign) => sign)?.category;
}

const ENOUGH_TO_FLAG = 0.5;
const PROBES = 31;
const MEANINGLESS = /^(c|col|column|f|field|attr|attribute|v|val|value|x|txt|text|data|name|nom|nombre|\d+|[a-z])$/;

/** What a sample of a column's values says. */
export function evidenceOfValues(
  table: string,
  column: string,
  type: LogicalType,
  sample: string[],
  own: OwnCategory[],
): PiiSign | undefined {
  const values = sample.map((text) => text.trim()).filter((text) => text !== '');
  const tests = own.flatMap(({ category, pattern }) =>
    pattern ? [[category, RegExp.prototype.test.bind(new RegExp(pattern, 'u'))] as [string, Test]] : [],
  );
  const isWholeNumber = type.kind === 'integer' || (type.kind === 'decimal' && !type.scale);
  const isText = ['text', 'other', 'json', 'array', 'struct', 'map'].includes(type.kind);
  const tokens = tokensOf(column);
  if (isText || isWholeNumber)
    tests.push(
      ...Object.entries(TESTS).filter(
        ([category]) => (isText || category === 'payment_card') && !tokens.includes('version'),
      ),
    );
  // Brands and titles hold given names too, so these count only where nothing else is known.
  const namesSomeone = tokens.at(-1) === 'by' || isPerson(tokens.at(-1) ?? '');
  if (isText && (isAboutPeople(table) || tokens.every((token) => MEANINGLESS.test(token)) || namesSomeone))
    tests.push(['name', isPersonName]);
  const probes = values.filter((_, at) => at % Math.ceil(values.length / PROBES) === 0);
  const of = (count: number): string => `${count} of ${values.length} sampled values`;
  for (const [category, passes] of values.length > 0 ? tests : []) {
    // Where none of an even spread of the values passes, half of them all will not.
    if (!probes.some((text) => passes(text))) continue;
    const passing = values.filter((text) => passes(text)).length;
    const share = passing / values.length;
    if (share >= (category === 'name' ? 0.35 : ENOUGH_TO_FLAG))
      return { category, confidence: 0.5 + 0.45 * share, reason: `${of(passing)} pass the test for ${category}` };
  }
  const parts = isText && !tokens.includes('version') ? values.flatMap((text) => personalPartOf(text) ?? []) : [];
  // Among codes, a few pass a checksum by chance. An e-mail address is never chance, and neither is one inside prose.
  const isProse = values.some((text) => /\p{L}{3}.*[ :].*\p{L}{3}/u.test(text.slice(0, 200)));
  if (parts.length === 0 || !(isProse || parts.includes('email') || type.kind !== 'text')) return undefined;
  return {
    category: 'free_text',
    confidence: 0.6,
    reason: `${of(parts.length)} contain ${[...new Set(parts)].join(', ')}`,
  };
}
