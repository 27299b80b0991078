import { isAscii } from 'node:buffer';
import iconv from 'iconv-lite';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { type Decoder, detectEncoding, strictDecoder } from '../encoding.ts';
import { Unverifiable } from '../errors.ts';
import { expandedBytes } from './compression.ts';
import type { DataFile } from './listing.ts';
import { fileSentence } from './path-sentence.ts';

const SAMPLE_BYTES = 256 * 1024;
const HALF_SAMPLE = SAMPLE_BYTES / 2;

/** Enough of a text to find its header in. */
const STRETCH_CHARACTERS = 256 * 1024;

export interface Stretch {
  text: string;
  /** It reaches the end of the file. */
  isWhole: boolean;
}

/** Some of a file's text, from the character at `from`. */
export async function stretchOf(file: DataFile, encoding: string | undefined, from: number): Promise<Stretch> {
  let text = '';
  let passed = 0;
  for await (const piece of textOf(file, encoding)) {
    text += piece.slice(Math.max(0, from - passed));
    passed += piece.length;
    if (text.length >= STRETCH_CHARACTERS) return { text, isWhole: false };
  }
  return { text, isWhole: true };
}

/** Text that reads alike in UTF-8 and Windows-1252, and so says nothing about its encoding. */
function isPlain(bytes: Buffer): boolean {
  return isAscii(bytes) && !bytes.includes(0);
}

/** The text of a file, which may be compressed, in pieces. An encoding that is only guessed is added to `notes`. */
export async function* textOf(
  file: DataFile,
  given: string | undefined,
  notes: Sentence[] = [],
): AsyncGenerator<string> {
  if (given !== undefined && !iconv.encodingExists(given))
    throw new Unverifiable(say`\`csv.encoding\` names an unknown encoding, ${words(given)}.`);
  let decode: Decoder | undefined;
  let sample = Buffer.alloc(0);
  for await (const bytes of expandedBytes(file, fileSentence(file))) {
    if (decode) {
      yield decode(bytes);
      continue;
    }
    sample = Buffer.concat([sample, bytes]);
    // The sample moves on to the first accent. It still begins with a plain byte, which is no byte order mark.
    while (given === undefined && sample.length >= SAMPLE_BYTES && isPlain(sample.subarray(0, HALF_SAMPLE + 1))) {
      yield sample.toString('ascii', 0, HALF_SAMPLE);
      sample = sample.subarray(HALF_SAMPLE);
    }
    if (sample.length < SAMPLE_BYTES) continue;
    decode = decoderFor(file, sample, given, notes);
    yield decode(sample);
  }
  if (!decode) {
    decode = decoderFor(file, sample, given, notes);
    yield decode(sample);
  }
  yield decode();
}

function decoderFor(file: DataFile, sample: Buffer, given: string | undefined, notes: Sentence[]): Decoder {
  const encoding = given ?? detectEncoding(sample);
  if (given === undefined && !encoding.startsWith('UTF-'))
    notes.push(
      say`${fileSentence(file)} is not UTF-8 and was read as ${words(encoding)}. \`csv.encoding\` names another encoding.`,
    );
  const decode = strictDecoder(encoding, sample);
  return (bytes) => {
    try {
      return decode(bytes);
    } catch {
      throw new Unverifiable(
        say`${fileSentence(file)} is not valid ${words(encoding)}. Name its encoding with \`csv.encoding\`.`,
      );
    }
  };
}
