import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { Project } from '../support/project.ts';
import { DATA, hasData } from '../support/public-data.ts';
import { inProcess } from '../support/tools.ts';
import { accuracy, csvOf, Dice, twoTables, withDuplicates } from './generated.ts';

function lakeOf(tables) {
  const project = new Project().configure({});
  for (const [name, rows] of Object.entries(tables))
    project.write(`lake/${name}.csv`, typeof rows === 'string' ? rows : csvOf(rows));
  return project;
}
const flagsFor = (rows) => `--id id --columns ${Object.keys(rows[0]).slice(1)} --json`;
const idsOf = (rows) => rows.map(({ id }) => id);
const pairsOf = (list) => list.map(({ source, target }) => `${source} ${target}`);

describe.skipIf(!hasData)('Febrl, with default settings', () => {
  const flags =
    '--id rec_id --columns given_name,surname,street_number,address_1,address_2,suburb,postcode,state,date_of_birth,soc_sec_id --json';
  it.each([
    ['match lake.febrl.dataset4a lake.febrl.dataset4b', 0.98],
    ['duplicates lake.febrl', 0.95],
  ])('%s reaches an F1 of %d', async (command, least) => {
    const project = lakeOf({});
    const ids = ['dataset4a.csv', 'dataset4b.csv'].flatMap((name) => {
      project.write(`lake/febrl/${name}`, '');
      cpSync(join(DATA, 'febrl', name), join(project.lake, 'febrl', name));
      return readFileSync(join(DATA, 'febrl', name), 'utf8').match(/^rec-[^,]+/gm);
    });
    const { json } = await lakeproof(project, `${command} ${flags}`);
    const { expected, f1 } = accuracy(json, ids, (id) => id.split('-')[1]);
    expect(expected).toBe(5000);
    expect(f1).toBeGreaterThanOrEqual(least);
    expect(json.comparedPairs).toBeLessThan(10 * ids.length);
  });
});

describe('generated tables', () => {
  it.each([
    ['people', undefined, 0.97],
    ['people', ['first_name', 'last_name', 'city'], 0.93],
    ['companies', ['name'], 0.95],
    ['products', undefined, 0.95],
    ['addresses', undefined, 0.9],
  ])('duplicates among %s (%s) are told from their relatives', async (shape, only, least) => {
    const rows = withDuplicates(shape, 600, 0.2, only);
    const { json } = await inProcess(lakeOf({ t: rows }), `duplicates lake.t ${flagsFor(rows)}`);
    expect(accuracy(json, idsOf(rows)).f1).toBeGreaterThanOrEqual(least);
  });

  it.each(['products', 'numbered'])('%s without duplicates have none', async (shape) => {
    const rows = withDuplicates(shape, 600, 0);
    const { json, status } = await inProcess(lakeOf({ t: rows }), `duplicates lake.t ${flagsFor(rows)}`);
    expect([status, json.groups]).toEqual([0, []]);
  });

  it('households that are split over two tables do not match', async () => {
    const { source, target } = twoTables('people', 600, 0);
    const { json } = await inProcess(lakeOf({ source, target }), `match lake.source lake.target ${flagsFor(source)}`);
    expect(json.pairs).toEqual([]);
  });

  it('events are matched by nearness alone', async () => {
    const dice = new Dice(1);
    const events = Array.from({ length: 500 }, () => [
      dice.below(30 * 86_400),
      50 + dice.next() / 10,
      8 + dice.next() / 10,
    ]);
    const seen = (copy) =>
      events.map(([second, lat, lon], n) => ({
        id: `${n}-${copy}`,
        at: new Date((second + dice.below(600)) * 1000).toISOString(),
        lat: lat + dice.next() / 2000,
        lon: lon + dice.next() / 2000,
      }));
    const [source, target] = [seen(0), seen(1)];
    const project = lakeOf({ source, target });
    const file = project.write(
      'near.yaml',
      'columns: { at: { within: 10m }, place: { coordinates: [lat, lon], within: 100m } }',
    );
    const { json } = await inProcess(project, `match lake.source lake.target --id id --settings ${file} --json`);
    expect(accuracy(json, idsOf([...source, ...target]))).toMatchObject({ right: 500, wrong: 0 });
  });

  it('a match lists each row once, and does not depend on the order of the rows', async () => {
    const { source, target } = twoTables('companies', 600, 0.6);
    const command = `match lake.source lake.target ${flagsFor(source)}`;
    const { json, stdout } = await inProcess(lakeOf({ source, target }), command);
    expect(accuracy(json, idsOf([...source, ...target])).f1).toBeGreaterThanOrEqual(0.98);
    for (const [side, rows] of Object.entries({ source, target })) {
      const doubted = new Set(json.doubtful.map((pair) => pair[side]));
      const listed = [...json.pairs.map((pair) => pair[side]), ...doubted, ...json.unmatched[side]];
      expect(listed.sort()).toEqual(idsOf(rows).sort());
    }
    const again = await inProcess(lakeOf({ source: source.toReversed(), target: target.toReversed() }), command);
    expect(again.stdout).toBe(stdout);
  });
});

const CONTACTS = `"No.","Full ""name""","Town, or city",born,seen
1,John Smith,London,1980-02-03,2024-01-05
2,Jon Smith,London,1980-02-03,2024-11-02
3,Mary Smith,London,1982-07-19,2024-03-01
4,Zoë Müller-Lang,Köln,1975-12-01,
5,ZOE MULLER LANG,Koln,1975-12-01,2023-06-30
6,,,,2024-01-01
7,,,,2024-01-01
8,Ravi Patel,Leeds,1990-09-09,2022-01-01
10,"Smith, John",,1980-02-03,2024-02-01
11,Ravi Patel,York,1990-09-09,2022-05-01
`;
const CONTACT_FLAGS = ['--id', 'No.', '--columns', 'Full "name","Town, or city",born'];

describe('small tables', () => {
  it('odd headers, accents and empty rows; the newest row survives', async () => {
    const words = ['duplicates', 'lake.t', ...CONTACT_FLAGS, '--keep', 'newest:seen', '--json'];
    const { json } = await inProcess(lakeOf({ t: CONTACTS }), words);
    expect(json.groups).toEqual([
      ['1', '2', '10'],
      ['4', '5'],
      ['8', '11'],
    ]);
    expect(json.survivors).toEqual(['2', '5', '11']);
  });

  it('only rows of one block are compared', async () => {
    const words = ['duplicates', 'lake.t', ...CONTACT_FLAGS, '--block', '"Town, or city"', '--keep', 'oldest:seen'];
    const { stdout } = await inProcess(lakeOf({ t: CONTACTS }), words);
    expect(stdout).toBe('1, 2  (keep 1)\n4, 5  (keep 5)\n2 groups of near-duplicates, with 4 of 10 rows\n');
  });

  it('a row with two equal partners is doubtful, and an id that is personal is masked', async () => {
    const project = lakeOf({
      a: 'email,name,town\nann@example.org,Ann Lee,Bath\nbo@example.org,Bo Diaz,Hull\ncy@example.org,Cy Young,Ely\n',
      b: 'no,name,town\n1,Ann Lee,Bath\n2,Ann Lee,Bath\n3,Bo Diaz,Hull\n4,Di Okafor,Ayr\n',
    });
    const command = 'match lake.a lake.b --id email --target-id no --columns name,town --json';
    const { json } = await inProcess(project, `${command} --reveal`);
    expect(pairsOf(json.pairs)).toEqual(['bo@example.org 3']);
    expect(pairsOf(json.doubtful)).toEqual(['ann@example.org 1', 'ann@example.org 2']);
    expect(json.unmatched).toEqual({ source: ['cy@example.org'], target: ['4'] });
    expect((await inProcess(project, command)).stdout).not.toContain('example');
  });

  it('settings give alternatives, must-match fields, weights, and nearness in time and place', async () => {
    const project = lakeOf({
      a: `id,name,street,kind,at,lat,lon,batch
1,Ann Lee,4 Mill Lane,shop,2024-05-01 10:00:00,51.5000,-0.1000,x
2,Bo Diaz,9 High Road,shop,2024-05-02 10:00:00,48.8500,2.3500,y
3,Cy Young,1 Quay Side,cafe,2024-05-03 10:00:00,40.7000,-74.0000,z
4,Di Okafor,7 Elm Walk,cafe,2024-05-04 10:00:00,35.6000,139.7000,w
`,
      b: `id,label,home,office,kind,at,lat,lon,batch
11,Ann Lee,2 Other Way,4 Mill Lane,shop,2024-05-01T13:30:00+02:00,51.5008,-0.1000,q
12,Bo Diaz,9 High Road,,cafe,2024-05-02 10:00:00,48.8500,2.3500,y
13,Cy Young,1 Quay Side,,cafe,2024-05-03 12:00:01,40.7000,-74.0000,z
14,Di Okafor,7 Elm Walk,,cafe,2024-05-04 10:00:00,35.6010,139.7000,w
`,
    });
    // A thousandth of a degree of latitude is 111 m.
    project.write(
      'link.yaml',
      `id: id
columns:
  name: { target: label }
  street: { target: [home, office], must_match: true }
  kind: { must_match: true }
  at: { within: 2h, must_match: true }
  place: { coordinates: [lat, lon], within: 100m, must_match: true }
  batch: { weight: 0 }
`,
    );
    const { json } = await lakeproof(project, 'match lake.a lake.b --settings link.yaml --json');
    expect(pairsOf(json.pairs)).toEqual(['1 11']);
  });

  it('the primary key is the id, and cosine similarity accepts no typing error', async () => {
    const project = new Project();
    const mart = await project.duckMart(`create table t (no int primary key, name text);
      insert into t values (1, 'Acme Corporation'), (2, 'The ACME Corp.'), (3, 'Umbrella'), (4, 'Umbrela'), (5, 'Initech')`);
    project.configure({ connections: { mart } });
    const groups = async (flags) =>
      (await inProcess(project, `duplicates mart.t --columns name --json${flags}`)).json.groups;
    expect(await groups('')).toEqual([
      ['1', '2'],
      ['3', '4'],
    ]);
    expect(await groups(' --similarity cosine')).toEqual([['1', '2']]);
  });

  it('an empty table matches nothing', async () => {
    const project = lakeOf({ a: 'id,name\n1,Ann\n' });
    await project.parquet('b.parquet', "select 1 as id, 'x' as name limit 0");
    const { json } = await inProcess(project, 'match lake.a lake.b --id id --columns name --json');
    expect(json).toMatchObject({ pairs: [], doubtful: [], unmatched: { source: ['1'], target: [] } });
  });

  it.each([
    ['duplicates lake.t --id id --columns name', 'is NULL in 1 row, and is not unique'],
    ['duplicates lake.t --id name --columns nmae', 'There is no column `nmae` in lake.t. Did you mean `name`?'],
    ['duplicates lake.t --columns name', 'There is no key in lake.t'],
    ['duplicates lake.u --id id --columns name', 'There is no table lake.u'],
    ['duplicates lake.t --id id', '--columns must be'],
    ['duplicates lake.t --id id --columns name --threshold 2', '--threshold must be a number between 0 and 1.'],
    ['match lake.t lake.T --id id --columns name', 'cannot be matched with itself'],
  ])('%s is refused', async (command, message) => {
    const { status, stderr } = await inProcess(lakeOf({ t: 'id,name\n1,a\n1,b\n,c\n' }), command);
    expect(stderr).toContain(message);
    expect(status).toBe(2);
  });
});
