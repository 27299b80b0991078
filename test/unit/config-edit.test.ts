import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { edited } from '../../config/edit.ts';

const FILE = '/lakeproof.yaml';
const edit = (text, ...settings) =>
  edited(
    new Map([[FILE, text]]),
    settings.map(([entry, path, value]) => ({ file: FILE, entry, path, value })),
  ).get(FILE);

describe('editing a config', () => {
  it('changes nothing but the places that it must', () => {
    const before = `# Sales
name:   'sales'   # since May
compare:
    # Everything
    -   source: mart.*
        target: lake.*     # for now

    -   source: mart.orders
        where: |
            id > 0
        columns: {amount: {tolerance: 0.010}}  # agreed
    # - source: mart.old

schedule: { cron: "0 6 * * *" }
`;
    const after = edit(
      before,
      [0, ['target'], 'lake.dim_{table}'],
      [1, ['columns', 'amount', 'target'], 'paid'],
      [1, ['columns', 'at', 'format'], '%d/%m/%Y'],
      [1, ['key'], ['id']],
      ['mart.items', ['columns', 'n', 'trim'], 'true'],
      [undefined, ['columns', '_batch', 'ignore'], 'added by the loader'],
    );
    expect(after).toBe(`# Sales
name:   'sales'   # since May
compare:
    # Everything
    -   source: mart.*
        target: "lake.dim_{table}"     # for now

    -   source: mart.orders
        where: |
            id > 0
        columns: {amount: {tolerance: 0.010, target: paid}, at: { format: "%d/%m/%Y" }}  # agreed
        key: [id]
    - source: mart.items
      columns:
        n: { trim: true }
    # - source: mart.old

schedule: { cron: "0 6 * * *" }
columns:
  _batch: { ignore: added by the loader }
`);
  });

  it.each([
    ['JSON', '{"compare":[{"source":"mart.t","columns":{}}]}'],
    ['a list that is not indented', 'compare:\n- source: mart.t\n'],
    ['an empty key', 'compare:\n  - source: mart.t\n    columns:\nname: x'],
    ['an empty key with a comment', 'compare:\n  - source: mart.t\n    columns: # none\n'],
    ['a comma at the end', 'compare: [\n  { source: mart.t, }, # one\n]\n'],
    ['marks of a document', '---\ncompare:\n  - source: mart.t\n...\n'],
    ['an anchor', 'compare:\n  - &first\n    source: mart.t\n'],
  ])('writes into %s', (_, text) => {
    const after = edit(
      text,
      [0, ['columns', 'a', 'target'], 'b'],
      ['mart.u', ['key'], ['id']],
      [undefined, ['types', 'date', 'encoding'], 'days'],
    );
    expect(parse(after)).toMatchObject({
      compare: [
        { source: 'mart.t', columns: { a: { target: 'b' } } },
        { source: 'mart.u', key: ['id'] },
      ],
      types: { date: { encoding: 'days' } },
    });
  });

  it.each([0, 1, 2])('keeps a setting for entry %i from those that share its anchor', (at) => {
    const before = `compare:
  - { source: mart.a, columns: &common { x: { trim: true } } }
  - { source: mart.b, columns: *common }
  - source: mart.c
    columns:
      <<: *common
`;
    const { compare } = parse(edit(before, [at, ['columns', 'x', 'target'], 'y']), { merge: true });
    const expected = [0, 1, 2].map((own) => ({ x: own === at ? { trim: true, target: 'y' } : { trim: true } }));
    expect(compare.map(({ columns }) => columns)).toEqual(expected);
  });

  it('refuses what would reach another entry through a merged anchor', () => {
    const before = 'compare:\n  - &a { source: mart.a }\n  - { <<: *a, source: mart.b }\n';
    expect(() => edit(before, [0, ['target'], 'lake.x'])).toThrow(/YAML anchor/);
  });

  it('keeps any name as text, and lets none pull in a variable', () => {
    const odd = fc.constantFrom(
      'null',
      'NULL',
      '~',
      '__proto__',
      '007',
      'a: b',
      '# x',
      '*a',
      '- a',
      ' a ',
      'a\n',
      '\u0085',
      '\u2028',
      '\u007f',
      '${HOME}',
    );
    const name = fc.oneof(odd, fc.string({ unit: 'grapheme', minLength: 1, maxLength: 6 }));
    const holds = fc.property(name, name, (column, target) => {
      const after = edit('compare:\n  - source: mart.t\n', [0, ['columns', column, 'target'], target]);
      const { compare } = parse(after, { schema: 'failsafe' });
      expect(Object.entries(compare[0].columns)).toEqual([[column, { target: target.split('${').join('$${') }]]);
    });
    fc.assert(holds, { seed: 18, numRuns: 300 });
  });
});
