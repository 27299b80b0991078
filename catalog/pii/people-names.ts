import { tokensOf } from '../tokens.ts';
import { GIVEN_NAMES } from './given-names.ts';

const ORGANISATION =
  /\b(inc|llc|llp|ltd|plc|corp|corporation|company|gmbh|ag|kg|sarl|bank|insurance|mutual|health|healthcare|medicare|medicaid|hospital|clinic|center|centre|university|group|holdings|industries|services|systems|supply|limited|ohg|sons|partners|associates|enterprises|solutions|technologies|logistics|foundation|pharmacy|school)\b/i;
const TITLE = /^(mr|mrs|ms|miss|dr|prof|herr|frau|mme)\.? /i;
/** A title makes a name of any capitalised word. */
const TITLED = /\b(Mrs?|Ms|Miss|Dr|Prof|Herrn?|Frau|Mme)\.? \p{Lu}\p{Ll}{2}/u;
const INITIALS_AND_SURNAME = /^(\p{Lu}\. ?){1,2} ?\p{Lu}[\p{L}'’-]{2,}$/u;
/** A divider, or an initial at the end: `EXAMPLE MARIA J`. */
const SURNAME_FIRST = /[,^/]| \p{Lu}\.?$/u;
const WORD = /^[\p{L}\p{M}'’.-]+$/u;

/** Whether any word of the text, in any case, is a common given name. */
export function holdsGivenName(text: string): boolean {
  return tokensOf(text.toLowerCase()).some((token) => GIVEN_NAMES.has(token));
}

/** HL7 and card tracks divide a name's parts with `^` and `/`. */
const partsOf = (text: string): string[] =>
  text
    .replace(TITLE, '')
    .split(/[ ,^/]+/)
    .filter(Boolean);

export const isOrganisation = (text: string): boolean => ORGANISATION.test(text);

/** `Albert Example GmbH`, and not a sentence that mentions a firm. */
function isOnlyOrganisation(text: string): boolean {
  const parts = text.split(' ', 6);
  return (
    parts.length <= 5 &&
    isOrganisation(parts.at(-1) ?? '') &&
    !/^\p{Ll}/u.test(text) &&
    !/ (?!and|of|plc)\p{Ll}/u.test(text)
  );
}

/** Up to four words with a given name among them, or `M. Example`. */
export function isPersonName(text: string): boolean {
  if (INITIALS_AND_SURNAME.test(text)) return true;
  if (isOnlyOrganisation(text)) return false;
  const parts = text.length < 80 ? partsOf(text) : [];
  if (parts.length > 4 || !parts.every((part) => WORD.test(part))) return false;
  return parts.some(holdsGivenName) || (parts.length <= 2 && TITLE.test(text) && TITLED.test(text));
}

/** `Example, Hinnerk`. So are towns written, which is why the column must be called after a person. */
export const isSortedName = (text: string): boolean =>
  /^\p{Lu}[\p{L}'’-]+, ?\p{Lu}[\p{L}-]{2,}( \p{Lu}\.?)?$/u.test(text) && !isOrganisation(text);

export const isGivenName = (text: string): boolean => WORD.test(text) && holdsGivenName(text);

/** `Maria Example` or `EXAMPLE, MARIA J`, but not `Maria called back` or `Maria Example Ltd`. */
export function isFullName(text: string): boolean {
  if (!isPersonName(text) || isOrganisation(text)) return false;
  if (INITIALS_AND_SURNAME.test(text)) return true;
  const parts = partsOf(text).filter((part) => !/^(van|von|de|der|del|da|la|bin|al)$/.test(part));
  const given = parts.length === 2 || SURNAME_FIRST.test(text) ? parts : parts.slice(0, 1);
  const isEvenlyCased = text === text.toLowerCase() || parts.every((part) => /^\p{Lu}/u.test(part));
  return parts.length > 1 && isEvenlyCased && given.some(holdsGivenName);
}

/** A title or a given name, and another capitalised word, within a longer text. */
export function mentionsSomeone(text: string): boolean {
  if (!/\p{Lu}/u.test(text) || text.split(' ', 3).length < 3 || isOnlyOrganisation(text)) return false;
  const pairs = text.matchAll(/(?<!\p{L}|\b(?:St|ST|Saint|San|Santa)\.? )(\p{Lu}\p{L}+)(?= \p{Lu}[\p{L}'’])/gu);
  return TITLED.test(text) || [...pairs].some(([, word]) => holdsGivenName(word as string));
}
