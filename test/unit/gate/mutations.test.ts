import { expect, it } from 'vitest';
import { editedFiles } from '../../model/mutant.ts';
import { MUTATIONS } from '../../model/mutations.ts';

/* The soak plays the model with each rule switched off. This tells much sooner when an edit no longer applies. */

it.each(MUTATIONS.map(({ rule, edits }) => [rule, edits]))('the code of a rule is still there: %s', (_, edits) => {
  expect(editedFiles(edits).size).toBeGreaterThan(0);
});

it('refuses to switch off a rule whose code has changed', () => {
  expect(() => editedFiles([['cutover/proof.ts', 'no such code', 'true']])).toThrow('has this 0 times, not once');
});
