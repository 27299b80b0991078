import { tokensOf } from '../tokens.ts';
import { GIVEN_NAMES } from './given-names.ts';

const ORGANISATION =
  /\b(inc|llc|llp|ltd|plc|corp|corporation|company|gmbh|ag|kg|sarl|bank|insurance|mutual|health|healthcare|medicare|medicaid|hospital|clinic|center|centre|university|group|holdings|industries|services|systems|supply)\b/i;
const TITLE = /^(mr|mrs|ms|miss|dr|prof|herr|frau|mme)\.? /i;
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

/** Up to four words, with a given name among them. */
export function isPersonName(text: string): boolean {
  const parts = text.length < 80 ? partsOf(text) : [];
  return parts.length <= 4 && parts.every((part) => WORD.test(part)) && parts.some(holdsGivenName);
}

export const isGivenName = (text: string): boolean => WORD.test(text) && holdsGivenName(text);

/** `Maria Example` or `EXAMPLE, MARIA J`, but not `Maria called back` or `Maria Example Ltd`. */
export function isFullName(text: string): boolean {
  if (!isPersonName(text) || isOrganisation(text)) return false;
  const parts = partsOf(text).filter((part) => !/^(van|von|de|der|del|da|la|bin|al)$/.test(part));
  const given = parts.length === 2 || /[,^/]/.test(text) ? parts : parts.slice(0, 1);
  const isEvenlyCased = text === text.toLowerCase() || parts.every((part) => /^\p{Lu}/u.test(part));
  return parts.length > 1 && isEvenlyCased && given.some(holdsGivenName);
}

/** A given name and another capitalised word, within a longer text. */
export function mentionsSomeone(text: string): boolean {
  if (text.split(' ', 3).length < 3) return false;
  const pairs = text.matchAll(/(?<!\p{L}|\b(?:St|ST|Saint|San|Santa)\.? )(\p{Lu}\p{L}+)(?= \p{Lu}[\p{L}'’])/gu);
  return [...pairs].some(([, word]) => holdsGivenName(word as string));
}
