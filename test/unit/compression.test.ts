import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { deflateSync, gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { say } from '../../catalog/sentence.ts';
import { expandedBytes } from '../../engines/lake/compression.ts';
import { disk } from '../../engines/lake/storage/disk.ts';

const folder = mkdtempSync(join(tmpdir(), 'compression-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function expanded(bytes, name = 't') {
  writeFileSync(join(folder, name), bytes);
  return text(expandedBytes(await disk.entry(join(folder, name)), say`t`));
}

const TEXTS = ['id,v\n1,a\n', '', '2,b\n'];
const fromBase64 = (...streams) => streams.map((stream) => Buffer.from(stream, 'base64'));

/** The three texts, as the programs zstd and bzip2 compress them. */
const STREAMS = {
  gzip: TEXTS.map((one) => gzipSync(one)),
  Zstandard: fromBase64('KLUv/QRYSQAAaWQsdgoxLGEKnENynA==', 'KLUv/SQAAQAAmenYUQ==', 'KLUv/QRYIQAAMixiChuJGBk='),
  bzip2: fromBase64(
    'QlpoOTFBWSZTWblygC0AAAPZgAAQAAQgACQgAQAgACIZPRCGAoQlb8XckU4UJC5coAtA',
    'QlpoORdyRThQkAAAAAA=',
    'QlpoOTFBWSZTWUUzNXgAAAFZAAAQAAQQABAAIAAhmmgzTRc8XckU4UJBFMzV4A==',
  ),
};

describe.each(Object.entries(STREAMS))('%s', (label, [first, empty, last]) => {
  it('reads streams back to back', async () => {
    expect(await expanded(Buffer.concat([first, empty, last]))).toBe(TEXTS.join(''));
    expect(await expanded(empty)).toBe('');
  });

  it('refuses a file that is cut anywhere within a stream, or that goes on after one', async () => {
    const whole = Buffer.concat([first, last]);
    for (let length = 10; length < whole.length; length++) {
      if (length === first.length) continue;
      await expect(expanded(whole.subarray(0, length)), `${length} bytes`).rejects.toThrow(`damaged ${label}`);
    }
    await expect(expanded(Buffer.concat([first, Buffer.from('2,b\n')]))).rejects.toThrow(`damaged ${label}`);
  });
});

it("reads Hadoop's .deflate, and does not pass over a second stream", async () => {
  const stream = deflateSync(TEXTS[0]);
  expect(await expanded(stream, 't.deflate')).toBe(TEXTS[0]);
  await expect(expanded(stream.subarray(0, -1), 't.deflate')).rejects.toThrow('damaged deflate');
  await expect(expanded(Buffer.concat([stream, stream]), 't.deflate')).rejects.toThrow('damaged deflate');
});
