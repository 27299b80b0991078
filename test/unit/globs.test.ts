import fc from 'fast-check';
import { expect, it } from 'vitest';
import { globMatcher, likeMatcher, mayOverlap } from '../../catalog/names.ts';

it.each([
  ['ORDERS_*', 'orders_2024', true],
  ['orders', 'orders_2024', false],
  ['a*', 'a/b.c\nd', true],
  ['*', '.hidden', true],
  ['*', '', true],
  ['?', '', false],
  ['?', '😀', true],
  ['a?b', 'a\nb', true],
  ['a', 'a\n', false],
  ['a.b', 'axb', false],
  ['[ab]', 'a', false],
  ['[ab]{c,d}(e|f)+', '[AB]{c,d}(e|f)+', true],
  ['!a', 'b', false],
  ['a\\*', 'a\\b', true],
  ['\\E?', '\\ex', true],
  ['GRÖSSE?', 'grössen', true],
  ['ΟΔΟΣ', 'οδος', true],
])('the glob %j against %j gives %s', (glob, name, matches) => {
  expect(globMatcher(glob)(name)).toBe(matches);
});

it('a glob matches what its definition says', () => {
  const fits = ([head, ...rest], name) => {
    if (head === undefined) return name.length === 0;
    if (head === '*') return fits(rest, name) || (name.length > 0 && fits([head, ...rest], name.slice(1)));
    const isSame = head === '?' || head.toLowerCase() === name[0]?.toLowerCase();
    return name.length > 0 && isSame && fits(rest, name.slice(1));
  };
  const text = fc.array(fc.constantFrom(...'**??aAéÉ😀./\\[$\n'), { maxLength: 4 });
  const agrees = (glob, name) => globMatcher(glob.join(''))(name.join('')) === fits(glob, name);
  fc.assert(fc.property(text, text, agrees), { seed: 13, numRuns: 3000 });
});

it.each([
  ['shop%', 'shop_eu', true],
  ['shop_eu', 'shop-eu', true],
  ['shop\\_eu', 'shop-eu', false],
  ['shop\\_eu', 'shop_eu', true],
  ['100\\%', '1000', false],
  ['a\\\\b', 'a\\b', true],
  ['Shop', 'shop', false],
  ['a*', 'ab', false],
])('the grant on %j against the schema %j gives %s', (pattern, schema, matches) => {
  expect(likeMatcher(pattern)(schema)).toBe(matches);
});

it('ends on patterns over which a backtracking matcher would take years', () => {
  const name = 'a'.repeat(200);
  expect(globMatcher(`${'*?'.repeat(40)}b`)(name)).toBe(false);
  expect(globMatcher(`${'*?'.repeat(40)}a`)(name)).toBe(true);
  expect(likeMatcher(`${'%_'.repeat(40)}b`)(name)).toBe(false);
  expect(mayOverlap(`${'*a'.repeat(40)}b`, name)).toBe(false);
});
