import { expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { estate } from '../support/estate.ts';
import { DAY, START } from '../support/stores.ts';

const [DATE, DATE_COPY] = ['mart.main.t.dt1', 'lake.t.birth_date'];
const [PHONE, PHONE_COPY] = ['mart.main.t.phone', 'lake.t.phone'];

/** Only the lake's name gives the date away. The phone numbers differ. */
async function withPeople(config = {}) {
  const own = await estate([], {
    compare: [{ source: 'mart.t', target: 'lake.t', key: ['id'], columns: { dt1: { target: 'birth_date' } } }],
    cutover: { pii_review: true },
    ...config,
  });
  await own.create('t', "select 1 as id, date '1971-03-04' as dt1, '+41 44 668 18 00' as phone");
  await own.load('t', "select 1 as id, date '1971-03-04' as birth_date, '+41 44 668 18 01' as phone");
  await own.cycle(0);
  return { ...own, ...reviewing(own) };
}

function reviewing({ read, api, blockers }) {
  const list = async (only, search = '') => (await read(`/catalog?only=${only}&search=${search}`)).items;
  return {
    list,
    ids: async (only, search?) => (await list(only, search)).map(({ id }) => id),
    review: (person, verdict, id, more?) => api(person, `/catalog/${verdict}`, { columns: [id], reason: 'r', ...more }),
    /** The columns that the gate names as not reviewed. */
    asked: async () =>
      (await blockers()).filter((text) => text.includes('not reviewed')).flatMap((text) => text.match(/\w+\.[\w.]+/g)),
  };
}

it('a column and its copy are listed once, whichever is flagged, searched for or reviewed', async () => {
  const { ids, list, review, cycle, asked } = await withPeople();
  expect(await ids('unreviewed')).toEqual([DATE, PHONE]);
  expect((await asked()).toSorted()).toEqual([DATE, PHONE]);
  expect(await ids('unreviewed', 'lake')).toEqual([DATE, PHONE]);
  expect(await list('unreviewed', 'birth_date')).toMatchObject([
    { id: DATE, piiReasons: [`its copy ${DATE_COPY} is flagged`] },
  ]);

  await review('engineer', 'confirm', PHONE);
  expect([await ids('unreviewed', 'lake'), await asked()]).toEqual([[DATE], [DATE]]);
  await review('engineer', 'confirm', DATE_COPY, { reason: 'birthdays' });
  for (const day of [1, 2]) {
    expect([await ids('unreviewed'), await ids('unreviewed', 'lake'), await asked()]).toEqual([[], [], []]);
    expect(await list('personal')).toMatchObject([
      { id: DATE, review: { person: 'engineer', at: START, reason: 'birthdays', column: DATE_COPY } },
      { id: PHONE, piiReview: 'confirmed', partner: { id: PHONE_COPY, piiReview: 'confirmed' } },
    ]);
    if (day === 1) await cycle(day);
  }
});

it('a dismissed column is readable from the next cycle on, is found again, and is masked at once when confirmed', async () => {
  const { ids, list, review, cycle, read, setDay } = await withPeople({
    pii: { categories: { hotline: { pattern: '^0800$' } } },
  });
  const shown = async (number) => (await read(`/cycles/${number}`)).report.tables[0].examples[0].source;
  const MASK = /^\+99 99 999 99 99#/;
  setDay(0.5);
  await review('lead', 'dismiss', PHONE, { reason: 'the hotline' });
  expect(await shown(1)).toMatch(MASK);
  await cycle(1);
  expect([await shown(1), await shown(2)]).toEqual([expect.stringMatching(MASK), '+41 44 668 18 00']);
  expect(await ids('personal')).toEqual([DATE]);
  expect(await list('dismissed')).toMatchObject([
    {
      ...{ id: PHONE, pii: null, dismissedCategory: 'phone', isStillMasked: false },
      review: { person: 'lead', at: START + DAY / 2, reason: 'the hotline' },
    },
  ]);

  expect((await read('/catalog')).categories).toEqual(expect.arrayContaining(['phone', 'free_text', 'hotline']));
  expect(await review('engineer', 'confirm', PHONE, { category: 'phon' })).toMatchObject({
    status: 400,
    body: { error: expect.stringMatching(/^There is no category phon\..*phone/) },
  });
  expect((await review('engineer', 'confirm', PHONE, { category: 'hotline' })).status).toBe(200);
  expect(await shown(2)).toMatch(MASK);
  expect(JSON.stringify(await read('/catalog'))).not.toContain('668 18');
  expect([await ids('dismissed'), await ids('personal')]).toEqual([[], [DATE, PHONE]]);
});

it('a dismissed copy says that it is still masked while its mart column is flagged', async () => {
  const { ids, list, review } = await withPeople();
  await review('lead', 'dismiss', PHONE_COPY);
  expect(await list('dismissed')).toMatchObject([{ id: PHONE_COPY, isStillMasked: true }]);
  expect(await ids('unreviewed')).toEqual([DATE, PHONE]);
});

it('a copy whose own values say more than those of its dismissed mart column is asked for by itself', async () => {
  const { ids, review, asked, load, cycle } = await withPeople();
  await review('lead', 'dismiss', DATE);
  await review('lead', 'dismiss', PHONE);
  await load('t', "select 1 as id, date '1971-03-04' as birth_date, 'ann@example.com' as phone, 1 as added");
  await cycle(1);
  expect([await ids('unreviewed'), await asked()]).toEqual([[PHONE_COPY], [PHONE_COPY]]);
});

it('an untraced column is listed with its reason; an engineer can confirm it, and only a lead dismiss it', async () => {
  const source = 'select * from query($$select 1 as id, 2 as figure$$)';
  const own = await estate([], {
    compare: [{ source: 'mart.report', target: 'lake.report', key: ['id'], query: { source } }],
    cutover: { pii_review: true },
  });
  const { ids, list, review, asked } = reviewing(own);
  await own.load('report', 'select 1 as id, 3 as figure');
  await own.cycle(0);
  const [KEY, FIGURE] = ['mart.main.report.id', 'mart.main.report.figure'];
  const piiDoubt = 'its query cannot be traced to its sources';
  expect(await list('untraced')).toMatchObject([KEY, FIGURE].map((id) => ({ id, pii: null, piiDoubt })));
  expect([await ids('unreviewed'), await asked()]).toEqual([[], []]);

  const refusal = expect.stringContaining('needs the role lead, and engineer has the role engineer');
  expect(await review('engineer', 'dismiss', KEY)).toMatchObject({ status: 403, body: { error: refusal } });
  const dismiss = (person) =>
    lakeproof(own.project, 'pii dismiss mart.main.report.* --reason r', {
      env: { LAKEPROOF_TOKEN: own.tokens[person] },
    });
  expect(await dismiss('engineer')).toMatchObject({ status: 1, stderr: refusal });

  expect((await review('engineer', 'confirm', FIGURE)).body.error).toContain('needs a category');
  await review('engineer', 'confirm', FIGURE, { category: 'health' });
  expect([await ids('untraced'), await ids('personal')]).toEqual([[KEY], [FIGURE]]);
  await dismiss('lead');
  expect([await ids('untraced'), await ids('dismissed')]).toEqual([[], [KEY, FIGURE]]);
  expect((await own.cycle(1)).tables[0].examples).toMatchObject([{ key: { id: '1' }, source: '2', target: '3' }]);
});

it('the command line lists what is to review, and what was dismissed by whom', async () => {
  const { project, review } = await withPeople();
  await review('lead', 'dismiss', PHONE, { reason: 'the hotline' });
  const { json } = await lakeproof(project, 'pii --only unreviewed --json');
  expect(json.columns).toMatchObject([{ id: DATE, reviewed: false }]);
  expect((await lakeproof(project, 'pii --only dismissed')).stdout).toMatch(
    /^mart\.main\.t\.phone +phone +dismissed by lead at 2025-01-01T.*: the hotline\n1 column dismissed\n$/,
  );
});
