/*
 * The exact JSON parser builds a string one character at a time, which takes 32 bytes for each. So in a long document
 * the long strings are read by JSON.parse, and reach the exact parser as numbers that stand for them.
 */

const LONG_DOCUMENT = 65_536;
const LONG_STRING = 64;

export interface LiftedJson {
  text: string;
  /** By the number that stands for each. */
  strings: Map<string, string>;
}

/** Throws if a long string is not valid JSON. Text that was not JSON for another reason is still not. */
export function liftStrings(text: string): LiftedJson {
  const strings = new Map<string, string>();
  if (text.length < LONG_DOCUMENT) return { text, strings };
  const prefix = absentNumber(text);
  const colon = /[ \t\r\n]*:/y;
  const pieces: string[] = [];
  let copied = 0;
  for (let start = text.indexOf('"'); start >= 0; ) {
    const end = endOfString(text, start);
    colon.lastIndex = end;
    const isKey = colon.test(text);
    if (end - start > LONG_STRING && !isKey) {
      const number = `${prefix}${strings.size}`;
      strings.set(number, JSON.parse(text.slice(start, end)));
      // The spaces keep it from joining a stray digit or sign.
      pieces.push(text.slice(copied, start), ` ${number} `);
      copied = end;
    }
    start = text.indexOf('"', end);
  }
  return { text: pieces.join('') + text.slice(copied), strings };
}

/** The start of a number that the text does not hold. */
function absentNumber(text: string): string {
  let zeros = '0';
  while (text.includes(`0.0e${zeros}`)) zeros += zeros;
  return `0.0e${zeros}`;
}

function endOfString(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '"') return at + 1;
    if (text[at] === '\\') at++;
  }
  return text.length;
}
