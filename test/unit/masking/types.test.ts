import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { inspect } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { raw } from '../../../catalog/raw.ts';
import { outside, say, valueIn } from '../../../catalog/sentence.ts';
import { packed, unpacked } from '../../../store/packing.ts';

const ROOT = resolve(import.meta.dirname, '../../..');

const PRELUDE = `import { raw } from '${ROOT}/catalog/raw.ts';
import { say, valueIn } from '${ROOT}/catalog/sentence.ts';
import type { RawFinding, RawResult, TableResult } from '${ROOT}/cutover/results.ts';
import { Interrupted, Unverifiable } from '${ROOT}/engines/errors.ts';
import type { DataFile } from '${ROOT}/engines/lake/listing.ts';
import type { Masker } from '${ROOT}/store/masking.ts';
declare const cell: string, finding: RawFinding, result: RawResult, masker: Masker, file: DataFile;
declare function report(finding: RawFinding): void;
declare function store(result: TableResult): void;`;

// `#{…}` stands for an interpolation.
const LEAKS = [
  'void `it is #{raw(cell)}`',
  "void ('it is ' + raw(cell))",
  'say`it is #{cell}`',
  'say`it is #{`a #{cell}`}`',
  'report({ ...finding, message: `it is #{cell}` })',
  'report({ ...finding, amount: cell })',
  'report({ ...finding, location: { groups: [{ key: { email: cell } }] } })',
  'say`it is in #{file}`',
  'store(result)',
  'new Unverifiable(`it is #{cell}`)',
  'new Interrupted(cell)',
];
const SOUND = [
  "report({ ...finding, message: say`it is #{valueIn('email', cell)} in #{3} rows`, amount: raw(cell) })",
  "new Unverifiable('It cannot be read.')",
  "new Interrupted('It cannot be read.')",
  'store(masker.result(result))',
];

it('the type checker refuses each way to write a value out, but through the masker', () => {
  const folder = mkdtempSync(join(tmpdir(), 'lakeproof-types-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const lines = [...PRELUDE.split('\n'), ...SOUND, ...LEAKS];
  writeFileSync(join(folder, 'leaks.mts'), lines.join(';\n').replaceAll('#{', '${'));
  const compilerOptions = {
    noEmit: true,
    allowImportingTsExtensions: true,
    rewriteRelativeImportExtensions: false,
    rootDir: '/',
    typeRoots: [join(ROOT, 'node_modules/@types')],
  };
  const project = { extends: join(ROOT, 'tsconfig.json'), compilerOptions, include: ['leaks.mts'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(project));

  const { stdout } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), { cwd: folder, encoding: 'utf8' });
  const refused = [...stdout.matchAll(/^leaks\.mts\((\d+),/gm)].map(([, line]) => lines[line - 1]);
  expect([...new Set(refused)]).toEqual(LEAKS);
});

it('what the type checker cannot see fails when it runs', () => {
  const value = raw('secret');
  for (const leak of [String, JSON.stringify, (own) => [own].join()]) expect(() => leak(value)).toThrow('being masked');
  expect(inspect(value, { showHidden: true })).not.toContain('secret');
  expect(JSON.stringify(structuredClone(value))).toBe('{}');
});

it('a sentence prints without its quotes, and keeps them in the encrypted cache', () => {
  const sentence = say`${valueIn('email', 'secret')} in ${outside('secret.csv', say`a file`)}.`;
  expect([String(sentence), JSON.stringify(sentence)]).toEqual(['… in a file.', '"… in a file."']);
  const json = JSON.stringify(packed({ notes: [sentence], key: { raw: null } }));
  expect(json).toContain('secret.csv');
  const kept = unpacked(JSON.parse(json));
  expect([String(kept.notes[0]), JSON.stringify(packed(kept))]).toEqual(['… in a file.', json]);
});
