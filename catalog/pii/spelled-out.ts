import { ABBREVIATIONS } from './abbreviations.ts';
import { ABOUT_IT, OF_A_PERSON, PEOPLE, PHRASES, WHERE, WHICH_ONE } from './vocabulary.ts';

const KNOWN = new Set([
  ...Object.values(PHRASES).flatMap((phrases) => [...phrases]),
  ...OF_A_PERSON.keys(),
  ...ABBREVIATIONS.keys(),
  ...ABBREVIATIONS.values(),
  ...PEOPLE,
  ...WHICH_ONE,
  ...WHERE,
  ...ABOUT_IT,
]);

const SHORTEST_FIRST_PART = 3;
const LONGEST_COMPOUND = 40;
/** German joins words with these: Rechnung-s-adresse. */
const JOINTS = ['', 's', 'n', 'en'];

/** Only known words count as parts, so `homephone` has two and `microphone` has none. */
function partsOf(token: string): string[] | undefined {
  if (KNOWN.has(token)) return [token];
  for (let cut = token.length - 2; cut >= SHORTEST_FIRST_PART; cut--) {
    const first = token.slice(0, cut);
    for (const joint of KNOWN.has(first) ? JOINTS : []) {
      const rest = token.startsWith(joint, cut) ? partsOf(token.slice(cut + joint.length)) : undefined;
      if (rest) return [first, ...rest];
    }
  }
  return undefined;
}

/** SAP's customers start their own fields with Z or ZZ. */
function partsOfOwnField(token: string): string[] | undefined {
  if (/^zz.../.test(token)) return partsOf(token.slice(2)) ?? partsOf(token.slice(1)) ?? [token.slice(2)];
  return /^z.../.test(token) ? partsOf(token.slice(1)) : undefined;
}

/** A name's words with compounds taken apart and abbreviations written out: `custnm` is `cust name`. */
export function spelledOut(tokens: string[]): string[] {
  return tokens
    .flatMap((token) => (token.length <= LONGEST_COMPOUND && (partsOf(token) ?? partsOfOwnField(token))) || token)
    .filter((word, at) => at > 0 || !/^zz?$/.test(word))
    .map((word) => ABBREVIATIONS.get(word) ?? word);
}
