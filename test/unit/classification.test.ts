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
const dismissal = (tables, reviews = {}, id = 'm.t.a') => ({ grounds: classify(tables, reviews).groundsAgainst(id) });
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
    expect(classify(tables).unreviewed(PAIR)).toEqual([]);
    const after = (review) => masked(classify(tables, { 'm.t.a': review }));
    const of = (text) => dismissal(query({ isTraced: false }, { query: text }));
    expect([after(of('one')), after(of('other')), after(null)]).toEqual([[], ['a', 'b'], ['a', 'b']]);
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

describe('a dismissal', () => {
  const PHONE = { flags: [flagOf('phone')] };
  const BOTH = ['a', 'b'];
  const estate = ({ a = PHONE, b = {}, x = {}, extra = {}, rest = {} }) => ({
    'm.base': table({ phone: PHONE, email: EMAIL, plain: {} }),
    'm.v': table({ x: { sources: ['m.base.phone'], ...x } }),
    'm.t': table({ a }, rest),
    'l.t': table({ b: { copyOf: ['m.t.a'], ...b }, ...extra }),
  });
  const from = (...sources) => ({ a: { isTraced: true, sources } });
  const copy = (name, own) => ({ extra: { [name]: { copyOf: ['m.t.a'], ...own } } });
  const untraced = { a: { isTraced: false }, rest: { reads: ['m.base'] } };
  const overV = from('m.v.x');

  it.each([
    ['nothing changes', overV, overV, {}, []],
    ['its name is understood better', {}, { a: { flags: [flagOf('name'), flagOf('phone')] } }, {}, []],
    ["its copy's name is understood better", {}, { b: EMAIL }, {}, []],
    ['its values bear out the flag', {}, { a: { ...PHONE, evidence: ['phone'] } }, {}, []],
    ['its values become something else', {}, { a: { ...PHONE, evidence: ['name'] } }, {}, BOTH],
    ['it gains a harmless source', overV, from('m.v.x', 'm.base.plain'), {}, []],
    ['it gains a personal source', overV, from('m.v.x', 'm.base.email'), {}, BOTH],
    ['a view in between does', overV, { ...overV, x: { sources: ['m.base.phone', 'm.base.email'] } }, {}, BOTH],
    ['its source is confirmed as it was flagged', overV, overV, { 'm.base.phone': 'phone' }, []],
    ['its source is confirmed as something else', overV, overV, { 'm.base.phone': 'health' }, BOTH],
    ['a harmless source is confirmed', from('m.base.plain'), from('m.base.plain'), { 'm.base.plain': 'health' }, BOTH],
    ['it can be traced no more', {}, untraced, {}, BOTH],
    ['it stays untraced', untraced, untraced, {}, []],
    ['its untraced view reads a newly confirmed column', untraced, untraced, { 'm.base.plain': 'health' }, BOTH],
    ['it gets a copy of its own name', {}, copy('A', PHONE), {}, []],
    ['it is paired with another flagged column', {}, copy('mobile', PHONE), {}, ['a', 'mobile']],
  ])('when %s', (_, before, after, reviews, names) =>
    expect(masked(classify(estate(after), { ...reviews, 'm.t.a': dismissal(estate(before)) }))).toEqual(names),
  );

  it('lapses with that of its source, and says so', () => {
    const first = { 'm.v.x': dismissal(estate(overV), {}, 'm.v.x') };
    const reviews = { ...first, 'm.t.a': dismissal(estate(overV), first) };
    const classification = classify(estate({ ...overV, x: { sources: ['m.base.email'] } }), reviews);
    expect(classification.unreviewed(PAIR)).toEqual(['m.t.a']);
    expect(classification.of('m.t.a').flag.reasons[1]).toMatch(/changed since lead dismissed it/);
  });

  it('of an older store answers what the first survey of its column finds', () => {
    const missing = (a) => classify(estate({ a }), { 'm.t.a': null }).missingGrounds();
    expect(missing({ isExamined: undefined })).toEqual([]);
    const [[, grounds]] = missing({ ...PHONE, evidence: ['name'] });
    const after = (evidence) => masked(classify(estate({ a: { ...PHONE, evidence } }), { 'm.t.a': { grounds } }));
    expect([after(['name']), after(['name', 'email'])]).toEqual([[], BOTH]);
  });
});

it("asks for the review of a lake's extra column", () =>
  expect(classify({ 'm.t': table({}), 'l.t': table({ extra: EMAIL }) }).unreviewed(PAIR)).toEqual(['l.t.extra']));

it.each([
  [{}, []],
  [EMAIL, []],
  [{ flags: [flagOf('health')] }, ['m.t.a']],
])('a confirmation settles what comes from it, unless that is flagged as something else: %j', (own, due) => {
  const tables = {
    ...paired({ sources: ['m.v.x'], ...own }, {}),
    'm.base': table({ x: EMAIL }),
    'm.v': table({ x: { sources: ['m.base.x'] } }),
  };
  const confirmed = { 'm.base.x': 'email' };
  const classification = classify(tables, confirmed);
  expect([masked(classification), classification.unreviewed(PAIR)]).toEqual([['a', 'b'], due]);
  expect(masked(classify(tables, { ...confirmed, 'm.t.a': dismissal(tables, confirmed) }))).toEqual([]);
});

describe('a column that appears', () => {
  const traced = (source) => ({ isTraced: true, sources: [source] });
  const due = (surveys, review) => {
    const facts = surveys.map((columns) => table(columns)).reduce(mergeTable);
    return classify({ 'm.t': facts }, { 'm.t.old': review }).unreviewed(PAIR);
  };

  it.each([
    [
      'as a confirmed one vanishes',
      [
        { old: {}, id: {} },
        { new: {}, id: {} },
        { new: {}, id: {} },
      ],
      'health',
      ['m.t.new'],
    ],
    ['as a dismissed one vanishes', [{ old: EMAIL }, { new: {} }], null, []],
    ['beside a confirmed one', [{ old: {} }, { old: {}, new: {} }], 'health', []],
    ['a survey later', [{ old: {}, id: {} }, { id: {} }, { new: {}, id: {} }], 'health', []],
    ['in a view, from the same source', [{ old: traced('m.x.a') }, { new: traced('m.x.a') }], 'health', ['m.t.new']],
    ['in a view, from another source', [{ old: traced('m.x.a') }, { new: traced('m.x.b') }], 'health', []],
  ])('%s', (_, surveys, review, expected) => expect(due(surveys, review)).toEqual(expected));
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
