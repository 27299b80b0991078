import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { mutant } from './mutant.ts';
import { seedsFrom } from './random.ts';
import { STEPS } from './steps.ts';

const SEED = Number(process.env.SEED ?? 1);
const HISTORIES = Number(process.env.HISTORIES ?? 300);
const THEMES = process.env.THEMES?.split(',');
/** Fewer histories, or chosen themes, are for repeating a failure. They need not show every kind of step. */
const IS_A_SURVEY = HISTORIES >= 200 && !THEMES;

it(`the gate agrees with the oracle in ${HISTORIES} histories, and opens in the end`, { timeout: 0 }, async () => {
  // A bundle without edits is the product as it is, and runs faster than under Vitest's loader.
  const { play } = await mutant([]);
  const tallies = await play(seedsFrom(SEED, HISTORIES), THEMES);
  expect(tallies).toHaveLength(HISTORIES);
  if (!IS_A_SURVEY) return;

  // The histories show little if the gate is hardly ever ready in them, or hardly ever shut.
  const sum = (name) => tallies.reduce((total, tally) => total + tally[name], 0);
  const shares = [sum('ready') / sum('states'), sum('readyWaves') / sum('waveStates')];
  console.info(`Ready in ${sum('ready')} of ${sum('states')} states, with ${sum('cutovers')} cutovers.`);
  for (const share of shares) {
    expect(share).toBeGreaterThan(0.15);
    expect(share).toBeLessThan(0.85);
  }
  expect(sum('cutovers')).toBeGreaterThan(HISTORIES);
  expect(new Set(tallies.flatMap(({ steps }) => steps))).toEqual(new Set(Object.keys(STEPS)));
});

it('the oracle and the world import nothing from the product', () => {
  const imports = ['oracle.ts', 'oracle-scope.ts', 'world.ts'].flatMap((file) =>
    [...readFileSync(join(import.meta.dirname, file), 'utf8').matchAll(/from '(.+)'/g)].map(([, path]) => path),
  );
  expect(imports).toEqual(['node:util', './oracle-scope.ts']);
});
