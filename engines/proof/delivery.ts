import type { Column } from '../../catalog/table.ts';
import type { LogicalType } from '../../catalog/types.ts';
import { type Channel, holds } from './channel.ts';
import { type Edge, edgesOf } from './edges.ts';

/** A value that the server holds and the driver has delivered. */
export interface Known {
  sql: string;
  text: string;
}

export interface Delivery {
  verdict: 'exact' | 'altered' | 'unprobed';
  /** What was altered, or could not be tried. It quotes only the proof's own constants. */
  detail?: string;
  known: Known[];
}

/** With neither, the server cannot hold the value. */
interface Outcome {
  known?: Known;
  altered?: string;
}

const SHOWN_CHARACTERS = 48;

/** Whether the edge values of the column's type arrive as they are. */
export async function tryDelivery(channel: Channel, column: Column, edges = edgesOf(column)): Promise<Delivery> {
  if (edges.length === 0) return { verdict: 'unprobed', detail: 'no edge values are known for it', known: [] };
  const all = await allAtOnce(channel, column, edges);
  if (all) return { verdict: 'exact', known: all };

  const outcomes: Outcome[] = [];
  for (const edge of edges) outcomes.push(await tryEdge(channel, column, edge));
  const known = outcomes.flatMap((outcome) => outcome.known ?? []);
  const altered = outcomes.find((outcome) => outcome.altered)?.altered;
  if (altered) return { verdict: 'altered', detail: altered, known };
  const untried = edges.find((_, at) => !outcomes[at]?.known)?.at(-1);
  if (untried === undefined) return { verdict: 'exact', known };
  const which = known.length > 0 ? `${shown(untried)} ` : '';
  return { verdict: 'unprobed', detail: `the server takes no constant ${which}of it`, known };
}

/** One statement is enough where all is well, which counts on a cluster. */
async function allAtOnce(channel: Channel, column: Column, edges: Edge[]): Promise<Known[] | undefined> {
  const texts = edges.map(([text = '']) => text);
  const constants = texts.flatMap((text) => channel.spellings(text, column).slice(0, 1));
  const arrived = constants.length === texts.length ? await channel.fetch(column, constants) : undefined;
  if (!arrived || !texts.every((text, at) => isSame(column.type, text, arrived[at] ?? null))) return undefined;
  return constants.map((sql, at) => ({ sql, text: arrived[at] as string }));
}

async function tryEdge(channel: Channel, column: Column, edge: Edge): Promise<Outcome> {
  for (const text of edge) {
    for (const [way, sql] of channel.spellings(text, column).entries()) {
      const spell = (other: string): string => channel.spellings(other, column)[way] ?? 'NULL';
      const row = await channel.fetch(column, [sql]);
      // The server may know the constant, and the driver fail on it.
      if (!row && (await holds(channel, `${sql} IS NOT NULL`))) return { altered: `${shown(text)} could not be read` };
      if (!row) continue;
      const [arrived = null] = row;
      if (isSame(column.type, text, arrived)) return { known: { sql, text: arrived as string } };
      // The server itself may have made that of the constant, as when it rounds it, or has no such letter.
      const isHeldSo = arrived === null ? `${sql} IS NULL` : equality(channel, column.type, sql, spell(arrived));
      if (!(await holds(channel, isHeldSo)) && !(await isMisspelt(channel, column.type, text, spell)))
        return { altered: `${shown(text)} arrived as ${shown(arrived)}` };
      // Oracle has no empty text, and its drivers rightly give NULL.
      if (text === '' && arrived === null) return { known: { sql: spell('a'), text: 'a' } };
    }
  }
  return {};
}

/** Whether the server reads the constant as something else: `X'41'` as a text, or a date as its year. */
async function isMisspelt(
  channel: Channel,
  type: LogicalType,
  text: string,
  spell: (text: string) => string,
): Promise<boolean> {
  if (type.kind === 'binary') return holds(channel, `${channel.dialect.byteLength(spell('\\x41'))} <> 1`);
  if (type.kind !== 'date' && type.kind !== 'timestamp' && type.kind !== 'time') return false;
  // Its last digit is changed, so that it is still a day of the month.
  const neighbour = text.endsWith('31')
    ? `${text.slice(0, -1)}0`
    : text.replace(/\d$/, (digit) => (digit === '2' ? '3' : '2'));
  return holds(channel, `${spell(text)} = ${spell(neighbour)}`);
}

function equality({ isSameText }: Channel, type: LogicalType, first: string, second: string): string {
  return type.kind === 'text' && isSameText ? isSameText(first, second) : `${first} = ${second}`;
}

function isSame(type: LogicalType, text: string, arrived: string | null): boolean {
  if (arrived === null) return false;
  return type.kind === 'float' ? Number(text) === Number(arrived) : text === arrived;
}

function shown(text: string | null): string {
  if (text === null) return 'NULL';
  return text.length > SHOWN_CHARACTERS ? `a value of ${text.length} characters` : JSON.stringify(text);
}
