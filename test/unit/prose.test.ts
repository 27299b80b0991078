import { expect, it } from 'vitest';
import { prose } from '../../app/evidence/prose.ts';

it.each([
  ['2 `v` values differ. If that is intended, set `map: { a. B: c }`.', '2 <code>v</code> values differ.'],
  ['3 `at` values cannot be read (see `decimal` and `null_values`).', '3 <code>at</code> values cannot be read.'],
  ['There is no table t. Load it, or `exclude` it. Did you mean `u`?', 'There is no table t.'],
  ['A row is larger than 16 MiB. `ignore` the large column.', 'A row is larger than 16 MiB.'],
  ['It is text. Cast the column. They were read as UTC.', 'It is text. They were read as UTC.'],
  ['1 `v` differs. If that is intended, set `map: { "a`\nb": c }`.', '1 <code>v</code> differs.'],
  ['The driver lacks a class; add its jar to `driver`: Foo', 'The driver lacks a class: Foo'],
  ['The rows changed. Is the table or query stable?', 'The rows changed.'],
  [
    'a.yaml:1: No `x`. Did you mean `y`?\na.yaml:2: No `z`.',
    'a.yaml:1: No <code>x</code>.\na.yaml:2: No <code>z</code>.',
  ],
  ['`a. Set` is 1.5 off, <b>', '<code>a. Set</code> is 1.5 off, &#60;b&#62;'],
])('%s', (message, shown) => expect(prose(message).text).toBe(shown));

it('leaves a user’s names as they are', () => {
  const message = 'The lake has no column No. Set `a`. Load it.';
  expect(prose(message, ['No. Set `a`', undefined]).text).toBe('The lake has no column No. Set `a`.');
});
