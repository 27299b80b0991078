import { expect, it } from 'vitest';
import { mutant } from '../model/mutant.ts';
import { MUTATIONS } from '../model/mutations.ts';
import { seedsFrom } from '../model/random.ts';

/** The known seed comes first. The others are tried if a change to the steps has given it another meaning. */
const MOST_SEEDS = 500;

const intact = await mutant([]);

it.each(MUTATIONS.map(({ rule }) => rule))('the model fails without the rule: %s', { timeout: 0 }, async (rule) => {
  const { themes, seed, edits } = MUTATIONS.find((mutation) => mutation.rule === rule);
  const { play, Counterexample } = await mutant(edits);
  const found = await play(seedsFrom(seed, MOST_SEEDS), themes).catch((error) => error);
  expect(found).toBeInstanceOf(Counterexample);
  if (found.seed !== seed) console.info(`Seed ${found.seed} exposes it now. Note that in mutations.ts.`);

  // The same history must pass with the rule, or it would show nothing about it.
  await expect(intact.play([found.seed], themes)).resolves.toHaveLength(1);
});
