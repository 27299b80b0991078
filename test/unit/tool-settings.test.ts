import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { z } from 'zod';
import { readToolSettings } from '../../config/tool-settings.ts';
import { section } from '../../config/validation.ts';

it('a mistake is blamed on its flag, or on its line in the file', () => {
  const folder = mkdtempSync(join(tmpdir(), 'settings-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'settings.yaml');
  writeFileSync(file, 'keep: oldest\nblocks: x\n');
  const schema = section({ keep: z.enum(['first', 'last']), sort_by: z.string().min(1) });
  expect(() => readToolSettings(schema, file, { sort_by: '' })).toThrow(
    [
      `${file}:2: \`blocks\` is not a known key. The keys here are keep, sort_by.`,
      `${file}:1: \`keep\` must be one of first, last.`,
      '--sort-by must not be empty.',
    ].join('\n'),
  );
  expect(() => readToolSettings(schema, undefined, { keep: 'first' })).toThrow(/^--sort-by is missing\.$/);
});
