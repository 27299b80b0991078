/* Node's decoders skip what they do not understand, so each result is encoded again and held against its text. */

/** Bare, after \x or 0x, or as Spark prints bytes: [00 FF]. */
export function fromHex(text: string): Buffer | undefined {
  const isSpaced = text[0] === '[' && text.replace(/\b[\da-f]{2}( (?!\])|(?=\]))/gi, '') === '[]';
  const digits = isSpaced ? text.replace(/[[ \]]/g, '') : text.replace(/^[\\0]x/i, '');
  const bytes = Buffer.from(digits, 'hex');
  return bytes.toString('hex') === digits.toLowerCase() ? bytes : undefined;
}

/** In the standard or the URL alphabet, padded or not, and in lines as MySQL, PostgreSQL and MIME break it. */
export function fromBase64(text: string): Buffer | undefined {
  const joined = text.replace(/^(.{64}|.{76})\r?\n/gm, '$1');
  const bytes = Buffer.from(joined, 'base64');
  const spelled = bytes.toString(/[-_]/.test(joined) ? 'base64url' : 'base64').replace(/=+$/, '');
  return joined === spelled || joined === spelled.padEnd(Math.ceil(spelled.length / 4) * 4, '=') ? bytes : undefined;
}
