import { expect, it } from 'vitest';
import { differingPart } from '../../app/ui/differing-part.ts';
import { percentText } from '../../app/ui/format.ts';
import { remedyFor } from '../../app/ui/remedies.ts';
import { isMask } from '../../app/views/masks.ts';
import { checklistOf } from '../../cutover/gate.ts';
import { mask } from '../../store/masking.ts';

it('each blocker of the gate leads to the place that clears it', () => {
  const standing = (latest, more) => ({ latest, latestIsClean: false, cleanCycles: 0, cleanDays: 0, ...more });
  const policy = { cleanCycles: 1, minDays: 1, maxAgeMs: 1, piiReview: true, fullCoverage: true, span: ['month_end'] };
  const evidence = {
    // A name must not pass for the wording of another blocker.
    tables: new Map([
      ['unverified', standing('different')],
      ['b', standing('different', { latestIsClean: true, waivedUntil: '1970-01-01' })],
      ['c', standing('unverified')],
      ['d', standing('consistent')],
    ]),
    ...{ differingSince: ['e'], configChanged: true, configProblem: 'unverified', loosened: ['f'] },
    ...{ unreviewed: ['g'], exposed: ['h'], uncovered: ['i'] },
  };
  const remedies = checklistOf(policy, evidence, Date.UTC(2026, 0)).flatMap(({ rule, blockers, causes }) =>
    blockers.map((blocker, at) => [blocker, remedyFor(rule, causes[at]).path ?? remedyFor(rule, causes[at])]),
  );
  const expected = {
    'does not load': 'edit',
    'different in the latest': '/findings?severity=error',
    'waiver that has expired': '/findings?severity=error',
    'unverified in the latest': '/tables?state=unverified',
    'only consistent': '/cutover#depth',
    'unfinished cycle': 'wait',
    'have changed since': 'run',
    'was loosened': '/cutover#config',
    'not reviewed': '/catalog/personal',
    'masked or absent': '/findings?severity=error',
    'neither compared': '/catalog?only=unmapped',
    'clean cycles': '/tables',
    'clean days': '/tables',
    'spans the end': '/tables',
    max_age: 'run',
  };
  expect(remedies).toEqual(Object.entries(expected).map(([words, path]) => [expect.stringContaining(words), path]));
});

it.each([
  ['1.2345', '1.23', ['1.23', '45', '']],
  ['1.23', '1.2345', ['1.23', '', '']],
  ['09:00:05', '08:00:05', ['0', '9', ':00:05']],
  ['aaa', 'aa', ['aa', 'a', '']],
  ['a😀b', 'a😁b', ['a', '😀', 'b']],
])('%j against %j is cut into %j', (text, other, parts) => {
  expect(differingPart(text, other)).toEqual(parts);
});

it('a share is never rounded to none or all', () => {
  expect([0, 1e-9, 0.125, 0.99999, 1].map(percentText)).toEqual(['0%', '<0.1%', '12.5%', '>99.9%', '100%']);
});

it('masks are told from values', () => {
  const values = ['Köln 50667', 'order #12345678', 'a\tb', 'x'.repeat(99), '😀'];
  expect(values.map((value) => [isMask(value), isMask(mask(value, 'secret'))])).toEqual(
    values.map(() => [false, true]),
  );
});

it('a blocker points to a command, and the page gets it without the hint', () => {
  const policy = { cleanCycles: 1, minDays: 1, maxAgeMs: 1, piiReview: true };
  const evidence = { tables: new Map(), differingSince: [], unreviewed: ['a (see `b`)'] };
  expect(checklistOf(policy, evidence, 0).find(({ rule }) => rule === 'privacy')).toMatchObject({
    blockers: ['1 personal column not reviewed (see `pii`): a (see `b`)'],
    withoutHints: ['1 personal column not reviewed: a (see `b`)'],
  });
});
