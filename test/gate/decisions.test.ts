import { describe, expect, it } from 'vitest';
import { statusText } from '../../app/cli/status-text.ts';
import { lakeproof } from '../support/cli.ts';
import { estate, WILDCARD } from '../support/estate.ts';

const TWO_WAVES = { approvals: 2, waves: { one: ['mart.main.a'], two: ['mart.main.b'] } };
const signersOf = (decision) => decision.approvals.given.map(({ person }) => person);
const keyed = (key) => ({ 'idempotency-key': key });

async function withWaivedTable(cutover) {
  const own = await estate(['a', 'b'], { cutover });
  await own.damage('a', 10.37, 20, 30);
  await own.cycle(0);
  await own.waive();
  return own;
}

describe('an approval lapses for good, is shown, and is in the audit log', () => {
  it.each([[undefined], ['one']])('with a new waiver, though that is revoked (wave %s)', async (wave) => {
    const own = await withWaivedTable(TWO_WAVES);
    await own.approve('lead', { wave });
    const { id } = await own.waive({ maxRows: 2 });
    await own.must('lead', `/waivers/${id}/revoke`, { reason: 'r' });
    const status = (await own.approve('second', { wave })).body;
    const decision = wave ? status.waves[0] : status;
    expect([signersOf(decision), decision.approvedAt, status.phase]).toEqual([['second'], undefined, 'validating']);
    expect(decision.approvals.lapsed).toMatchObject([{ person: 'lead', why: 'waiver 2 was accepted' }]);
    expect(await own.audit('approval_lapsed')).toEqual([expect.stringMatching(/^lead’s approval.*waiver 2/)]);
    expect(await own.report()).toMatch(/Approvals that lapsed.*waiver 2 was accepted/s);
  });

  it('when its signer is removed', async () => {
    const own = await withWaivedTable({ approvals: 2 });
    await own.approve('second');
    await own.store.users.remove('second', { by: 'owner', at: 1 });
    expect(await own.audit('approval_lapsed')).toEqual([expect.stringContaining('owner removed second')]);
    expect(statusText(await own.read()).join('\n')).toMatch(/second’s lapsed at .*owner removed second/);
  });

  it('but not through an outage', async () => {
    const own = await estate(['a'], { cutover: { approvals: 2 } });
    await own.cycle(0);
    await own.approve('lead');
    own.project.write('lakeproof.yaml', 'name: [');
    await own.cycle(1);
    own.configure({});
    own.project.write('lake/a.parquet', 'not Parquet');
    await own.cycle(2);
    await own.load('a');
    await own.cycle(3);
    expect((await own.approve('second')).body.phase).toBe('approved');
  });
});

it('rejecting the whole voids the waves’ approvals, and rejecting a wave leaves the other waves’', async () => {
  const own = await withWaivedTable(TWO_WAVES);
  for (const wave of ['one', 'two', undefined]) await own.approve('lead', { wave });
  const after = async (wave) => {
    const status = await own.must('third', '/reject', { reason: 'r', wave });
    return [...status.waves, status].map(signersOf);
  };
  expect(await after('one')).toEqual([[], ['lead'], []]);
  expect(await after(undefined)).toEqual([[], [], []]);
});

it('a rejection leaves a wave that is cut over as it was signed', async () => {
  const own = await withWaivedTable(TWO_WAVES);
  for (const person of ['lead', 'second']) await own.approve(person, { wave: 'one' });
  expect(signersOf((await own.must('third', '/reject', { reason: 'r' })).waves[0])).toEqual(['lead', 'second']);
});

it('a second approval by one lead is refused, and a group’s seat takes one person', async () => {
  const own = await withWaivedTable({ approvals: ['finance', 'platform'] });
  await own.approve('lead');
  expect(await own.approve('lead')).toMatchObject({ status: 409, body: { error: expect.stringContaining('already') } });
  const status = (await own.approve('second')).body;
  expect(statusText(status).join('\n')).toContain('1 of 2; it needs a lead from platform');
});

it('editing the config after the cutover changes neither the record nor the evidence', async () => {
  const own = await withWaivedTable({ watch_days: 5 });
  await own.approve('lead');
  const record = async () => {
    const { status, checklist, ledger, excluded, uncovered, config } = await own.evidence();
    return { approvals: status.approvals, digest: status.digest, checklist, ledger, excluded, uncovered, config };
  };
  const before = await record();
  await own.create('later');
  own.configure({ cutover: { approvals: 5, full_coverage: true }, compare: [{ ...WILDCARD, exclude: { b: 'r' } }] });
  await own.cycle(1);
  expect(before.approvals.needed).toBe(1);
  expect(await record()).toEqual(before);
});

it('the evidence keeps what the watch finds apart, and a waiver that has expired since as it counted', async () => {
  const own = await estate(['a', 'b'], { cutover: { watch_days: 9 } });
  await own.damage('a', 10.37, 20, 30);
  await own.cycle(0);
  await own.waive({ until: '2025-01-02' });
  await own.approve('lead');
  await own.damage('b', 1, 2, 3);
  await own.cycle(5);
  const [, signed, later] = (await own.report()).split(/Errors that stand|Errors found after|<h2>Waivers/);
  expect([signed.match(/mart\.main\.\w|waived|new/g), later.match(/mart\.main\.\w/)[0]]).toEqual([
    ['mart.main.a', 'waived'],
    'mart.main.b',
  ]);
});

it('a wave’s exceptions are its own', async () => {
  const own = await withWaivedTable(TWO_WAVES);
  const { exceptions } = await own.read('/cutover');
  expect(exceptions.map(({ wave, waivers }) => [wave, waivers])).toEqual([
    [undefined, [1]],
    ['one', [1]],
    ['two', []],
  ]);
});

it('`status` names the waiver and the tables that were never compared', async () => {
  const compare = [{ source: 'mart.a*', target: 'lake.*', key: ['id'], exclude: { aside: 'scratch' } }];
  const own = await estate(['a', 'aside', 'forgotten'], { compare });
  await own.damage('a', 10.37, 20, 30);
  await own.cycle(0);
  await own.waive();
  const text = statusText(await own.read()).join('\n');
  for (const line of [
    '1 different, under a waiver until 2025-12-31: mart.main.a',
    '1 excluded, so not compared: mart.main.aside',
    'never compared: mart.main.forgotten',
    'ready, with the exceptions above',
  ])
    expect(text).toContain(line);
});

describe('a request with an idempotency key', () => {
  it('is carried out once, however it is repeated', async () => {
    const own = await withWaivedTable({ approvals: 2 });
    const send = () => own.api('engineer', '/findings/1/comments', { text: 'Seen' }, keyed('k'));
    const answers = [...(await Promise.all([send(), send()])), await send()];
    expect(answers.map(({ status, body }) => [status, body.comments.length])).toEqual(Array(3).fill([200, 1]));
    const other = await own.api('engineer', '/findings/1/comments', { text: 'Other' }, keyed('k'));
    expect(other).toMatchObject({ status: 409, body: { error: expect.stringContaining('something else') } });
  });

  it('does not sign again after a rejection', async () => {
    const own = await withWaivedTable({ approvals: 2 });
    const send = (person) => own.api(person, '/approve', { reason: 'r' }, keyed('k'));
    await send('lead');
    await own.must('third', '/reject', { reason: 'r' });
    await send('lead');
    expect(signersOf((await send('second')).body)).toEqual(['second']);
  });

  it('may be tried again after a refusal', async () => {
    const own = await estate(['a']);
    const send = () => own.api('lead', '/approve', { reason: 'r' }, keyed('k'));
    expect((await send()).status).toBe(409);
    await own.cycle(0);
    expect((await send()).body.phase).toBe('approved');
  });
});

it('a double click makes one waiver, even without a key', async () => {
  const own = await withWaivedTable({});
  const [first, second] = await Promise.all([own.propose({ maxRows: 2 }), own.propose({ maxRows: 2 })]);
  expect([first.id, second.id, (await own.read('/waivers')).length]).toEqual([2, 2, 2]);
});

describe('a stale decision is refused', () => {
  const expectStale = (answer) =>
    expect(answer).toMatchObject({
      status: 409,
      body: { error: expect.stringMatching(/since (it was|they were) read/) },
    });

  it('Decline, of a waiver that another lead has accepted', async () => {
    const own = await withWaivedTable({});
    const { id, version } = await own.propose({ maxRows: 2 });
    await own.must('lead', `/waivers/${id}/accept`, { version });
    expectStale(await own.api('second', `/waivers/${id}/revoke`, { reason: 'r', version }));
  });

  it('a proposal, an excuse and a rejection, after a cycle that found other differences', async () => {
    const own = await withWaivedTable({});
    const [[finding], { version }, { digest }] = [await own.findings(), await own.read('/scope'), await own.read()];
    await own.damage('a', 10.38, 20, 30);
    await own.cycle(1);
    const terms = { finding: finding.id, until: '2025-12-31', reason: 'r', version: finding.version };
    expectStale(await own.api('engineer', '/waivers', terms));
    for (const path of ['/excuses', '/incidents', '/accept'])
      expectStale(await own.api('lead', path, { tables: 'a', reason: 'r', version }));
    expectStale(await own.api('lead', '/reject', { reason: 'r', digest }));
  });

  it('an approval, after a rejection that its lead has not read', async () => {
    const own = await withWaivedTable({});
    const { digest } = await own.read();
    await own.must('third', '/reject', { reason: 'Finance has not closed' });
    const refused = await own.approve('lead', { digest, rejection: 0 });
    expectStale(refused);
    expect(JSON.stringify(refused.body)).toContain('Finance has not closed');
    const [{ number }] = (await own.read('/cutover')).rejections;
    expect((await own.approve('lead', { digest, rejection: number })).body.phase).toBe('approved');
  });
});

describe('reviews of personal data', () => {
  const [MART, LAKE] = ['mart.main.people.email', 'lake.people.email'];
  async function withEmails(pii = {}) {
    const own = await estate([], { pii });
    await own.create('people', "select range as id, 'user' || range || '@example.com' as email from range(40)");
    await own.cycle(0);
    const confirm = (person, columns, more) => own.api(person, '/catalog/confirm', { columns, reason: 'r', ...more });
    return { ...own, confirm };
  }

  it.each([[LAKE], [MART]])(
    'an engineer cannot take %s from under a rule, and a lead fixes nothing by it',
    async (id) => {
      const own = await withEmails({ masked_in_lake: ['email'] });
      expect((await own.confirm('engineer', [id], { category: 'address' })).status).toBe(403);
      expect((await own.confirm('engineer', [id])).status).toBe(200);
      await own.cycle(1);
      expect(await own.isReady()).toBe(false);
      await own.confirm('lead', [LAKE], { category: 'address' });
      await own.cycle(2);
      expect([await own.isReady(), (await own.findings())[0].state]).toEqual([true, 'unchecked']);
    },
  );

  it('that put a column under a rule shut the gate until a cycle has looked at it', async () => {
    const own = await withEmails({ masked_in_lake: ['health'] });
    await own.confirm('engineer', [MART]);
    expect(await own.isReady()).toBe(true);
    await own.confirm('lead', ['mart.main.people.id'], { category: 'health' });
    expect(await own.blockers()).toEqual([
      '1 lake column put under a rule since the last cycle (see `run`): lake.people.id',
    ]);
    await own.cycle(1);
    expect(await own.blockers()).toEqual(['1 lake column that must be masked or absent: lake.people.id']);
  });

  it('nor by an entry that makes the lake a source', async () => {
    const own = await withEmails({ masked_in_lake: ['email'] });
    for (const table of ['silver', 'gold']) await own.load(table);
    own.configure({
      compare: [
        { ...WILDCARD, key: ['id'] },
        { source: 'lake.silver', target: 'lake.gold' },
      ],
    });
    await own.cycle(1);
    expect(await own.blockers()).toEqual([expect.stringContaining('connections.lake.role: lake → mart')]);
    expect((await own.findings())[0].state).toBe('unchecked');
  });

  it('nor by a review that was made before the rule', async () => {
    const own = await withEmails();
    expect((await own.confirm('engineer', [MART, LAKE], { category: 'address' })).status).toBe(200);
    own.configure({ pii: { masked_in_lake: ['email'] } });
    await own.cycle(1);
    expect(await own.blockers()).toEqual([`1 lake column that must be masked or absent: ${LAKE}`]);
  });

  it.each([[{ versions: { [MART]: 0 }, category: 'email' }], [{}]])(
    'a stale Confirm %j overturns no dismissal',
    async (more) => {
      const own = await withEmails();
      await own.must('lead', '/catalog/dismiss', { columns: [MART], reason: 'r' });
      expect((await own.confirm('engineer', [MART], more)).status).toBe(409);
      expect((await own.store.annotations.reviews('sales')).get(MART).category).toBeNull();
    },
  );

  it('on the command line are made by the holder of the token, with their rights', async () => {
    const own = await withEmails({ masked_in_lake: ['email'] });
    const run = async (token, words) =>
      (await lakeproof(own.project, `pii ${words} --reason r`, { env: { LAKEPROOF_TOKEN: token } })).status;
    expect([
      await run(own.tokens.lead, `confirm ${MART}`),
      await run(own.tokens.engineer, `confirm ${LAKE} --category address`),
      await run(own.tokens.engineer, `dismiss ${MART}`),
      await run('wrong', `confirm ${MART}`),
    ]).toEqual([0, 1, 1, 2]);
    expect(await own.store.audit.entries('sales', { kind: 'pii_review' })).toMatchObject([{ person: 'lead' }]);
  });
});
