import { describe, expect, it } from 'vitest';
import { Classification } from '../../catalog/pii/classification.ts';
import { mergeTable, withinCategories } from '../../catalog/pii/facts.ts';

const flagOf = (category) => ({ category, confidence: 0.8, reasons: ['its name'] });
const EMAIL = { flags: [flagOf('email')] };
const PAIR = { source: 'm.t', target: 'l.t' };

/** Columns are listed and sampled, unless they say otherwise. */
const table = (columns, rest = {}) => ({
  columns: new Map(Object.entries(columns).map(([name, own]) => [name, { isListed: true, isExamined: true, ...own }])),
  ...rest,
});
/** A review is a category, null for a dismissal, or a whole one. */
const classify = (tables, reviews = {}) =>
  new Classification(
    new Map(Object.entries(tables)),
    new Map(
      Object.entries(reviews).map(([id, own]) => [
        id,
        { person: 'lead', reason: 'r', category: null, ...(typeof own === 'string' ? { category: own } : own) },
      ]),
    ),
  );
const masked = (classification, pair = PAIR) => [...classification.personalColumns(pair)].sort();
const paired = (mart, lake) => ({
  'm.t': table({ a: mart, n: {} }),
  'l.t': table({ b: { copyOf: ['m.t.a'], ...lake }, n: { copyOf: ['m.t.n'] } }),
});

describe('a column and its copy', () => {
  it.each([
    ['neither is flagged', {}, {}, {}, [], []],
    ['the mart is flagged', EMAIL, {}, {}, ['a', 'b'], ['m.t.a']],
    ['the lake is flagged', {}, EMAIL, {}, ['a', 'b'], ['m.t.a']],
    ['the mart is confirmed', {}, {}, { 'm.t.a': 'health' }, ['a', 'b'], []],
    ['the lake is confirmed', EMAIL, {}, { 'l.t.b': 'email' }, ['a', 'b'], []],
    ['the mart is dismissed', EMAIL, EMAIL, { 'm.t.a': null }, [], []],
    ['only the lake is dismissed', EMAIL, EMAIL, { 'l.t.b': null }, ['a', 'b'], ['m.t.a']],
    ["the lake's values say more", EMAIL, { ...EMAIL, evidence: ['email'] }, { 'm.t.a': null }, ['a', 'b'], ['l.t.b']],
    ['a load has misplaced values', {}, { misplaced: flagOf('name') }, {}, ['a', 'b'], ['l.t.b']],
    ['it did so after a dismissal', EMAIL, { misplaced: flagOf('name') }, { 'm.t.a': null }, ['a', 'b'], ['l.t.b']],
  ])('when %s', (_, mart, lake, reviews, names, unreviewed) => {
    const classification = classify(paired(mart, lake), reviews);
    expect([masked(classification), classification.unreviewed(PAIR)]).toEqual([names, unreviewed]);
  });

  it("is not freed by one mart's dismissal where another mart fills it too", () => {
    const tables = { ...paired(EMAIL, { copyOf: ['m.t.a', 'o.t.a'] }), 'o.t': table({ a: EMAIL }) };
    expect(classify(tables, { 'm.t.a': null }).of('l.t.b').flag.reasons).toEqual(['it comes from o.t.a']);
  });

  it('names the copy that borrowed, with the category of a flagged lender', () => {
    const classification = classify(paired(EMAIL, {}));
    expect(classification.misplacements(PAIR, 'n', ['a'])).toMatchObject([['l.t.n', { category: 'email' }]]);
    expect(classification.misplacements(PAIR, 'a', ['n'])).toEqual([]);
  });
});

it('a flag flows through views, around a cycle, and ends with its origin', () => {
  const tables = {
    ...paired({ sources: ['m.v.x'] }, {}),
    'm.base': table({ x: EMAIL }),
    'm.v': table({ x: { sources: ['m.base.x', 'm.t.a'] } }),
  };
  expect(masked(classify(tables))).toEqual(['a', 'b']);
  expect(masked(classify(tables, { 'm.base.x': null }))).toEqual([]);
});

describe('the column of a query', () => {
  const query = (own, rest = {}) => ({
    ...paired({}, {}),
    'm.t': table({ a: { isExamined: undefined, ...own } }, { query: 'one', ...rest }),
    'm.base': table({ plain: {}, email: EMAIL, unseen: { isExamined: undefined } }),
    'm.v': table({ x: { isExamined: undefined, isTraced: true, sources: ['m.base.plain'] } }),
  });
  const from = (source) => ({ isTraced: true, sources: [source] });

  it.each([
    ['no source', { isTraced: true }, {}],
    ['a harmless source', from('m.base.plain'), {}],
    ['a view of one', from('m.v.x'), {}],
    ['a flagged source', from('m.base.email'), { flag: expect.objectContaining({ category: 'email' }) }],
    ['a source that was not sampled', from('m.base.unseen'), { doubt: expect.stringContaining('m.base.unseen') }],
    ['an unknown source', from('m.absent.x'), { doubt: expect.stringContaining('m.absent.x') }],
    ['no trace', { isTraced: false }, { doubt: 'its query cannot be traced to its sources' }],
  ])('with %s', (_, own, expected) => expect(classify(query(own)).of('m.t.a')).toEqual(expected));

  it('is freed by a dismissal of this text alone, and does not hold up the gate', () => {
    const tables = query({ isTraced: false });
    expect([classify(tables).queriesBehind('m.t.a'), classify(tables).unreviewed(PAIR)]).toEqual([
      { 'm.t': 'one' },
      [],
    ]);
    const after = (queries) => masked(classify(tables, { 'm.t.a': { queries } }));
    expect([after({ 'm.t': 'one' }), after({ 'm.t': 'other' }), after({})]).toEqual([[], ['a', 'b'], ['a', 'b']]);
  });

  it('is in no doubt once the query is compared no more, though its flags stay', () => {
    const retired = { comparisons: { 'l.t': { 'm.t': false, 'l.t': true } } };
    expect(masked(classify(query({ isTraced: false }, retired)))).toEqual([]);
    expect(masked(classify(query(from('m.base.email'), retired)))).toEqual(['a', 'b']);
  });
});

it.each([
  [['m.things'], []],
  [
    ['m.things', 'm.people'],
    ['a', 'b'],
  ],
  [['m.'], ['a', 'b']],
  [['other.'], []],
])('the untraced column of a view that reads %j', (reads, names) => {
  const view = table({ a: { isTraced: false }, n: { isTraced: true } }, { reads });
  const tables = { ...paired({}, {}), 'm.t': view, 'm.things': table({ x: {} }), 'm.people': table({ x: EMAIL }) };
  expect(masked(classify(tables))).toEqual(names);
});

describe('stored facts', () => {
  const known = table({ a: { ...EMAIL, sources: ['m.x.a'] }, gone: EMAIL }, { comparisons: { 'l.t': { old: true } } });

  it('lose no flag and no flow to a survey that saw less', () => {
    const learnt = table(
      { a: { isExamined: undefined, flags: [flagOf('name')] } },
      { comparisons: { 'l.t': { new: true } } },
    );
    const { columns, comparisons } = mergeTable(known, learnt);
    expect(columns.get('a')).toMatchObject({
      flags: [flagOf('email'), flagOf('name')],
      sources: ['m.x.a'],
      isExamined: true,
    });
    expect(columns.get('gone')).toMatchObject({ ...EMAIL, isListed: false });
    expect(comparisons).toEqual({ 'l.t': { old: false, new: true } });
  });

  it('stay as they are when a survey has not listed the table', () =>
    expect(mergeTable(known, { columns: new Map() })).toEqual(known));

  it('lose the flags of a category that has ended', () => {
    expect(withinCategories(known, new Set(['email']))).toBe(known);
    expect(withinCategories(known, new Set(['name'])).columns.get('a').flags).toEqual([]);
  });
});
