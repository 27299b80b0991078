import { describe, expect, it } from 'vitest';
import { maskerFor } from '../../../activities/masking.ts';
import { raw } from '../../../catalog/raw.ts';
import { outside, say, valueIn } from '../../../catalog/sentence.ts';
import { judgeStates } from '../../../checks/rows/verdicts.ts';
import { Masker } from '../../../store/masking.ts';
import { lineOf, tableOf } from '../rows/table.ts';
import { bigint } from '../values/judge.ts';

const SECRET = 'a secret of at least thirty-two characters';
const text = { kind: 'text' };
const masked = (shape) => expect.stringMatching(new RegExp(`^${shape}#[0-9a-f]{8}$`));
const showing = (visible, isAllHarmless = false) => new Masker(new Set(visible), () => false, SECRET, isAllHarmless);
const stored = (value) => JSON.parse(JSON.stringify(value));
const total = { check: 'totals', severity: 'error', kind: 'total', column: 'pay' };

describe('a load that mixes up columns', () => {
  async function examplesOf(mart, lake, key = ['id']) {
    const table = tableOf({ id: [bigint], street: [text], status: [text], note: [text] }, key);
    const states = [{ source: mart.map(lineOf), target: lake.map(lineOf) }];
    const judged = await judgeStates(table, states, { totals: { source: mart.length, target: lake.length } });
    return showing(['id', 'status', 'note']).result(judged).examples;
  }
  const row = [1, 'Elm Road 5, Flat 2', 'open', 'late'];
  const changeIn = (examples, column) => examples.find((example) => example.column === column);

  it.each([
    ['shifted', [1, '', 'Elm Road 5, Flat 2', 'open']],
    ['cut at a delimiter', [1, 'Elm Road 5', ' Flat 2', 'open']],
    ['cut short and put in capitals', [1, 'Elm Road', 'ELM ROAD', 'open']],
    ['copied', [1, 'Elm Road 5, Flat 2', 'Elm Road 5, Flat 2', 'open']],
  ])('masks the harmless column into which a personal value was %s, and no other', async (_, lake) => {
    const examples = await examplesOf([row], [lake]);
    expect(JSON.stringify(examples)).not.toMatch(/Elm|Flat/i);
    expect(changeIn(examples, 'note')).toMatchObject({ key: { id: '1' }, source: 'late', target: 'open' });
  });

  it.each([
    ['Elm Road 5', ' ELM ROAD 5 '],
    ['1931-04-05', '1931-04-05 00:00:00'],
    ['73910.50', '73910.5000'],
  ])('knows %j again as %j', async (value, spelled) => {
    const examples = await examplesOf([[1, value, 'open', 'late']], [[1, value, spelled, 'late']]);
    expect(changeIn(examples, 'status').target).toEqual(masked('.*'));
  });

  it("masks a column that holds other rows' values, unless that is rare enough to be chance", async () => {
    const streets = ['Elm Road 5', 'Oak Lane 9', 'Fir Walk 1'];
    const mart = streets.map((street, at) => [at, street, 'open', 'late']);
    const targets = async (...statuses) => {
      const lake = mart.map((own, at) => own.with(2, statuses[at]));
      return (await examplesOf(mart, lake)).map(({ target }) => target);
    };
    expect(JSON.stringify(await targets(streets[1], streets[2], 'closed'))).not.toMatch(/Oak|Fir/);
    expect(await targets(streets[1], 'closed', 'closed')).toContain('closed');
  });

  it('does so without a key', async () => {
    const examples = await examplesOf([row], [[1, '', 'Elm Road 5, Flat 2', 'open']], []);
    expect(examples.map(({ kind, key }) => [kind, key.status, key.note])).toEqual([
      ['missing', masked('aaaa'), 'late'],
      ['extra', masked('Aaa Aaaa 9, Aaaa 9'), 'open'],
    ]);
  });

  it('masks a key that was swapped with a short personal number', async () => {
    const mart = [1, 2, 3].map((id) => [id, `7391${id}`, 'open', 'late']);
    const lake = mart.map(([id, pay, ...rest]) => [Number(pay), String(id), ...rest]);
    const examples = await examplesOf(mart, lake);
    expect(examples.filter(({ kind }) => kind === 'extra').map(({ key }) => key.id)).toEqual(
      Array(3).fill(masked('99999')),
    );
  });

  it('does so for a piece of a value, without a key', async () => {
    const examples = await examplesOf([row], [[1, ' Flat 2', 'Elm Road 5', 'late']], []);
    expect(JSON.stringify(examples)).not.toMatch(/Elm|Flat/);
  });

  it.each([
    [undefined, masked('Aaa Aaaa')],
    [{ changed: 1 }, 'Zoe Hart'],
  ])('masks the name of a group that only the lake has, unless rows were compared: %j', (rows, status) => {
    const group = (name, isLakeOnly) => ({ key: { status: raw(name), day: raw('2026-01-31') }, isLakeOnly });
    const location = { groups: [group('open', false), group('Zoe Hart', true)] };
    const shape = { columns: ['status', 'day', 'name'], rows };
    expect(showing(['status', 'day']).finding({ ...total, message: say``, location }, shape).location.groups).toEqual([
      { key: { status: 'open', day: '2026-01-31' } },
      { key: { status, day: '2026-01-31' } },
    ]);
  });

  it('leaves a harmless change readable beside a personal one', async () => {
    const examples = await examplesOf([row], [[1, 'Oak Lane 9', 'closed', 'late']]);
    expect(changeIn(examples, 'status')).toMatchObject({ source: 'open', target: 'closed' });
  });

  it('masks an extreme that only the lake has', () => {
    const figures = (most) => ({ nulls: 0, min: raw('closed'), max: raw(most) });
    const status = { holds: 'text', source: figures('open'), target: figures('Zoe Hart') };
    const statistics = { columns: { status, name: status } };
    const { target } = showing(['status']).result({ findings: [], statistics }).statistics.columns.status;
    expect(target).toMatchObject({ min: 'closed', max: masked('Aaa Aaaa') });
  });
});

it.each([
  [1, [], undefined],
  [1, ['7000', '9000', '7400'], '7400'],
  [2, [], '8000'],
  [2, ['7000', '9000'], '8000'],
  [2, ['7351.25'], '7351.25'],
])('gives only a bound on the amount of %i masked differences, under the ceilings %j', (count, ceilings, bound) => {
  const finding = { ...total, message: say``, count, amount: raw('7351.25') };
  expect(new Masker(new Set(), () => false, SECRET, false, ceilings).finding(finding).amount).toBe(bound);
  expect(showing(['pay']).finding(finding).amount).toBe('7351.25');
});

describe('a sentence', () => {
  const sentence = say`Gap: ${valueIn('pay', '-5200')}; ${outside('cannot cast "Ann"', say`error 22P02`)}.`;

  it('is written after its quotes were judged', () => {
    expect(showing([]).text(sentence)).toMatch(/^Gap: -9999#\w{8}; error 22P02\.$/);
    expect(showing(['pay']).text(sentence)).toBe('Gap: -5200; error 22P02.');
    expect(showing(['pay'], true).text(sentence)).toBe('Gap: -5200; cannot cast "Ann".');
  });

  it('that was stored in clear reads as if the later flag had been there', () => {
    const finding = { ...total, message: sentence, count: 1, amount: raw('5200') };
    const kept = stored(showing(['pay'], true).finding(finding));
    expect(kept).toMatchObject({ message: 'Gap: -5200; cannot cast "Ann".', amount: '5200' });
    expect(showing([]).finding(kept)).toEqual(showing([]).finding(finding));
    expect(showing(['pay'], true).finding(kept)).toEqual(kept);
  });

  it('of store format 2 that quotes a figure is replaced once its column is flagged', () => {
    const kept = {
      ...total,
      message: 'The control total of `pay` does not reconcile; overall, lake minus mart is -5200.',
    };
    expect(showing(['pay']).finding(kept).message).toBe(kept.message);
    expect(showing([]).finding(kept).message).toBe('The sides differ in the figures of `pay`.');
  });
});

it('masking a stored result again leaves its masks as they are', () => {
  const examples = [{ kind: 'changed', key: { id: raw('7') }, column: 'name', source: raw('Ann'), target: null }];
  const kept = stored(showing(['id']).result({ findings: [], examples }));
  expect(showing([]).result(kept).examples).toEqual([{ ...kept.examples[0], key: { id: masked('9') } }]);
});

it('a value that looks like two partitions is masked as one', () => {
  const location = { partitions: [{ name: raw('day=2024-01-01/name=Ann/Lee=x'), rows: 1 }] };
  const finding = showing(['day']).finding({ ...total, message: say`.`, location }, { columns: ['day', 'name'] });
  expect(finding.location.partitions[0].name).toEqual(masked('day=2024-01-01/name=Aaa/Aaa=a'));
});

it('what a tolerance absorbed in a personal column is masked', () => {
  const amounts = { cells: 1, net: raw('-47.37'), gross: raw('47.37') };
  const { absorbed } = showing(['fee']).result({ findings: [], absorbed: { latitude: amounts, fee: amounts } });
  expect(absorbed).toEqual({
    latitude: { cells: 1, net: masked('-99.99'), gross: masked('99.99') },
    fee: { cells: 1, net: '-47.37', gross: '47.37' },
  });
});

it('a dismissal frees the values that the column was flagged for, and no others', async () => {
  const masker = await maskerFor(['hotline', 'note'], SECRET, { dismissed: new Map([['hotline', 'phone']]) });
  const phone = '+41 44 668 18 00';
  expect(masker.value('hotline', raw(phone))).toBe(phone);
  expect(masker.value('note', raw(phone))).toEqual(masked('\\+99 99 999 99 99'));
  expect(masker.value('hotline', raw('ann@example.com'))).toEqual(masked('aaa@aaaaaaa.aaa'));
});

it('masks a personal value that is spelled in hex or base64, and no other bytes', async () => {
  const masker = await maskerFor(['payload'], SECRET);
  const shown = (content) => {
    const bytes = Buffer.from(content);
    const spellings = [`\\x${bytes.toString('hex')}`, bytes.toString('hex'), bytes.toString('base64')];
    return spellings.map((spelled) => masker.value('payload', raw(spelled)) === spelled);
  };
  expect(shown('write to ann@example.com')).toEqual([false, false, false]);
  expect(shown('out of stock')).toEqual([true, true, true]);
});
