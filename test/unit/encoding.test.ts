import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { afterAll, expect, it } from 'vitest';
import { readText } from '../../config/text.ts';
import { textOf } from '../../engines/lake/decoding.ts';
import { disk } from '../../engines/lake/storage/disk.ts';
import { readRecords } from '../../engines/lake/text-records.ts';

const folder = mkdtempSync(join(tmpdir(), 'encoding-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(bytes) {
  const path = join(folder, 't');
  writeFileSync(path, bytes);
  return path;
}

async function read(bytes, csv = {}, format = 'csv') {
  const file = { ...(await disk.entry(saved(bytes))), format };
  const request = { expectedColumns: [], csv: { header: true, ...csv }, signal: new AbortController().signal };
  const rows = [];
  const { names, notes } = await readRecords(file, request, (row) => rows.push(row) > 0);
  return { names, notes: notes.map(String), last: rows.at(-1) };
}

const SAMPLE_BYTES = 256 * 1024;
const LONG_ASCII = `id,v\n${`1,${'plain '.repeat(100)}\n`.repeat(500)}`;
const DIGITS = `id|a\n${Array.from({ length: 200 }, (_, id) => `${id}|${id * 0.3}\r\n`).join('')}`;
const SHORT = 'id,v\n1,café 😀\n';

it.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('reads %s without a warning', async (encoding) => {
  for (const addBOM of [true, false]) {
    const bytes = iconv.encode(SHORT, encoding, { addBOM });
    expect(await read(bytes)).toEqual({ names: ['id', 'v'], notes: [], last: ['1', 'café 😀'] });
    expect(readText(saved(bytes))).toBe(SHORT);
  }
});

it.each(['utf-16le', 'utf-16be'])('finds the byte order of %s that is mostly digits and signs', async (encoding) => {
  const lines = Array.from({ length: 200 }, (_, id) => `{"id": ${id}, "a": "x"}\n`).join('');
  expect((await read(iconv.encode(lines, encoding), {}, 'jsonl')).last).toEqual(['199', 'x']);
  expect((await read(iconv.encode(`${DIGITS}200|7\n`, encoding))).last).toEqual(['200', '7']);
  expect((await read(iconv.encode('id,v\n1,Привет мир\n', encoding))).last).toEqual(['1', 'Привет мир']);
});

it.each(['café', '5 €', 'Åsa', 'it’s', 'Muñoz'])('names Windows-1252 in a warning: %s', async (value) => {
  const bytes = iconv.encode(`id,v\n1,${value}\n`, 'windows-1252');
  const warning = expect.stringMatching(/Windows-1252.*csv\.encoding/);
  expect(await read(bytes)).toMatchObject({ last: ['1', value], notes: [warning] });
  expect(await read(bytes, { encoding: 'windows-1252' })).toMatchObject({ last: ['1', value], notes: [] });
});

it.each([
  ['its first accent comes late', `${LONG_ASCII.repeat(3).replaceAll('\nid', '\n0')}2,é\n`, {}],
  ['its only accent is the last byte', 'id,v\n1,é', {}],
  ['it starts as a bitmap does', 'BMI,v\n1,é\n', {}],
  ['a control character is the separator', 'id\x01v\n1\x01é\n', { delimiter: '\x01' }],
])('reads Windows-1252 although %s', async (_, text, csv) => {
  const { last, notes } = await read(Buffer.from(text, 'latin1'), csv);
  expect([last[1], notes]).toEqual(['é', [expect.stringContaining('Windows-1252')]]);
});

it.each([
  ['utf-8', '\uFEFF', SAMPLE_BYTES / 2],
  ['windows-1252', 'ÿþ', SAMPLE_BYTES / 2],
  ['utf-8', '😀', SAMPLE_BYTES - 1],
  ['windows-1252', 'é', SAMPLE_BYTES - 1],
])('in %s, keeps %j at byte %i, the edge of a sample', async (encoding, character, at) => {
  const text = 'a'.repeat(at) + character + 'b'.repeat(SAMPLE_BYTES);
  let decoded = '';
  for await (const piece of textOf(await disk.entry(saved(iconv.encode(text, encoding))), undefined)) decoded += piece;
  expect([decoded.length, decoded.slice(at - 1, at + 3)]).toEqual([text.length, text.slice(at - 1, at + 3)]);
});

it.each([
  ['its first accent comes late', `${LONG_ASCII}2,é\n`, {}, 'é'],
  ['it starts as a bitmap does', 'BMI,v\n1,é\n', {}, 'é'],
  ['a control character is the separator', 'id\x01v\n1\x01a\n', { delimiter: '\x01' }, 'a'],
  ['it is ASCII with a stray control character', `${LONG_ASCII.replace(' ', '\x1a')}2,é\n`, {}, 'é'],
  ['it could be UTF-7', 'id,v\n1,+AGEAYgBj-\n', {}, '+AGEAYgBj-'],
  ['it holds U+FFFD itself', 'id,v\n1,\uFFFD\n', {}, '\uFFFD'],
])('reads UTF-8 although %s', async (_, text, csv, value) => {
  const { last, notes } = await read(text, csv);
  expect([last[1], notes]).toEqual([value, []]);
});

it.each([
  ['utf-8', 1],
  ['utf-16le', 2],
  ['utf-16be', 2],
])('reads %s whose sample ends inside a character', async (encoding, unit) => {
  const head = iconv.encode('id,v\n1,é', encoding, { addBOM: true });
  const padding = 'a'.repeat((SAMPLE_BYTES - head.length - 2) / unit);
  const bytes = Buffer.concat([head, iconv.encode(`${padding}😀\n2,😀\n`, encoding)]);
  expect(await read(bytes)).toMatchObject({ last: ['2', '😀'], notes: [] });
});

const withUnit = (encoding, unit) =>
  Buffer.concat([
    iconv.encode('id,v\n1,', encoding, { addBOM: true }),
    Buffer.from(unit),
    iconv.encode('\n', encoding),
  ]);

it.each([
  ['a byte that Windows-1252 lacks', Buffer.from('id,v\n1,\xe9\x81\n', 'latin1'), {}],
  [
    'UTF-8 with a late byte that is not',
    Buffer.concat([Buffer.from(LONG_ASCII.replace('p', 'é')), Buffer.from('2,\xe9\n', 'latin1')]),
    {},
  ],
  ['half a character of UTF-16', withUnit('utf-16le', [0x00, 0xd8]), { encoding: 'utf-16' }],
  ['half a character of UTF-32', withUnit('utf-32le', [0x00, 0xd8, 0, 0]), { encoding: 'utf-32le' }],
  ['UTF-16 that has no mark and is too short to tell', iconv.encode('a\n1\n', 'utf-16le'), {}],
])('refuses %s, and names the option', async (_, bytes, csv) => {
  await expect(read(bytes, csv)).rejects.toThrow('Name its encoding with `csv.encoding`');
});

it('refuses an unknown encoding, and a config that is not text', async () => {
  await expect(read(SHORT, { encoding: 'klingon' })).rejects.toThrow('unknown encoding, klingon');
  expect(() => readText(saved(Buffer.from('a: \xe9\x81\n', 'latin1')))).toThrow('Save it as UTF-8');
  expect(readText(saved(''))).toBe('');
});
