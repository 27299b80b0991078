import { bareName } from '../../catalog/names.ts';
import { SIDES, type SideName } from '../../catalog/rules.ts';

type Part = 'system' | 'database' | 'schema' | 'table' | 'column' | 'key';

/** What a column of a mapping sheet holds. */
export type Role = `${SideName} ${Part}` | 'key' | 'transformation' | 'comment';

const SIDE_WORDS: Record<SideName, string> = {
  source: 'source|src|from|legacy|old|mart|origin',
  target: 'target|tgt|trg|trgt|destination|dest|dst|to|new|lake',
};

const KEY =
  '(is)?(pk|(primary|business|natural|unique)?key)(columns?|fields?)?(flag|ind|indicator|order|position)?(yn)?';

const PART_WORDS: Record<Part, string> = {
  system: 'system|connection',
  database: 'database|db',
  schema: 'schema|dataset',
  table: 'table|tbl|entity|object|tableview',
  column: 'column|col|field|attribute',
  key: KEY,
};

const SPELLINGS: [Role, RegExp][] = [
  ...SIDES.flatMap((side) =>
    Object.entries(PART_WORDS).map(([part, words]): [Role, RegExp] => {
      const thing = `(${words})(name|nm)?s?`;
      return [`${side} ${part as Part}`, new RegExp(`^((${SIDE_WORDS[side]})${thing}|${thing}(${SIDE_WORDS[side]}))$`)];
    }),
  ),
  ['key', new RegExp(`^${KEY}$`)],
  ['transformation', /transform|derivation|^(business|mapping|conversion|etl)?(rule|logic|expression|formula|sql)s?$/],
  ['comment', /^(comments?|notes?|remarks?)+$/],
];

function roleOf(heading: string): Role | undefined {
  return SPELLINGS.find(([, spelling]) => spelling.test(bareName(heading)))?.[0];
}

/** The role of each heading. The row `above` may hold "Source" and "Target", each merged over several columns. */
export function rolesOf(headings: string[], above: string[] = []): (Role | undefined)[] {
  let group = '';
  return headings.map((heading, at) => {
    group = above[at] || group;
    const side = SIDES.find((own) => new RegExp(`^(${SIDE_WORDS[own]})`).test(bareName(group)));
    // A heading that is merged over both rows stands in the upper one.
    if (heading === '') return roleOf(above[at] ?? '');
    return roleOf(heading) ?? (side && roleOf(`${side} ${heading}`));
  });
}
