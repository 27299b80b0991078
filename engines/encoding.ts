import iconv from 'iconv-lite';
import { chardet } from 'jschardet';

/** The code of the error that a decoder throws, as Node names it. */
export const INVALID_TEXT = 'ERR_ENCODING_INVALID_ENCODED_DATA';

/** Decodes the next bytes, or the end when given none. */
export type Decoder = (bytes?: Buffer) => string;

/**
 * What the detector may answer, in order of preference, and the encoding that each answer means. It is offered one
 * legacy encoding only, since a few accents among digits do not tell those apart.
 */
const CANDIDATES = [
  { answers: ['cp1252'], encoding: 'Windows-1252' },
  { answers: ['ascii', 'utf-8', 'utf-8-sig'], encoding: 'UTF-8' },
  { answers: ['utf-16', 'utf-16-le', 'utf-16-be'], encoding: 'UTF-16' },
  { answers: ['utf-32', 'utf-32-le', 'utf-32-be'], encoding: 'UTF-32' },
];

const LINE_FEED = 0x0a;

export function detectEncoding(sample: Buffer): string {
  // ASCII is blanked out, or the detector would take digits, control characters or a header `BMI` for a binary file.
  // Among zero bytes, the control characters stay: in UTF-16 they are halves of letters.
  const lowest = sample.includes(0) ? 0x20 : 0;
  const blanked = sample.map((byte) => (byte >= lowest && byte < 0x80 ? LINE_FEED : byte));
  const possible = chardet.detectAll(blanked, {
    includeEncodings: CANDIDATES.flatMap(({ answers }) => answers),
    compatNames: false,
    ignoreThreshold: true,
    maxBytes: Number.MAX_SAFE_INTEGER,
  });
  const preferred = CANDIDATES.find(({ answers }) => possible.some(({ encoding }) => answers.includes(encoding ?? '')));
  return preferred?.encoding ?? 'UTF-8';
}

/** A decoder that throws where others would put U+FFFD, which would make different bytes the same text. */
export function strictDecoder(encoding: string, sample: Buffer): Decoder {
  const unicode = /^utf-?(8|16|16le|16be)$/i.exec(encoding)?.[1];
  if (unicode) {
    const decoder = new TextDecoder(unicode === '16' ? utf16Order(sample) : `utf-${unicode}`, { fatal: true });
    return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
  }
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  return (bytes) => {
    const text = bytes ? decoder.write(bytes) : (decoder.end() ?? '');
    if (/[\uFFFD\p{Surrogate}]/u.test(text))
      throw Object.assign(new TypeError(`Not valid ${encoding}.`), { code: INVALID_TEXT });
    return text;
  };
}

/** The byte order that iconv-lite finds. It cannot do the decoding, as it lets broken characters through. */
function utf16Order(sample: Buffer): string {
  return iconv.decode(sample, 'utf-16') === iconv.decode(sample, 'utf-16le') ? 'utf-16le' : 'utf-16be';
}
