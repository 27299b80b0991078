import { LIMITS } from '../catalog/limits.ts';
import type { SideName, Sides } from '../catalog/rules.ts';
import { say } from '../catalog/sentence.ts';
import { Unverifiable } from '../engines/errors.ts';
import { parseLine } from '../engines/lines.ts';
import { hashOfTexts } from '../engines/sql/hash.ts';
import { anyOf } from '../engines/sql/select.ts';
import type { Constants } from '../engines/sql/values.ts';
import { dashedUuid } from '../engines/uuid.ts';
import { type ComparedColumn, type Comparison, narrowed, onBothAtOnce, type Side, textOf } from './comparison.ts';
import { type KeyId, KeyIds } from './key-ids.ts';
import { Judge } from './rows/judge.ts';
import { readRows } from './rows/reader.ts';
import type { Value } from './values/rule.ts';

/** All the lines that each side holds under one key. None is a state too. */
export type KeyState = Sides<string[]>;

const KEYS_PER_QUERY = 10_000;
const MOST_FILTERS = 3;

/** Finds rows by their key. Where SQL cannot be trusted to find them all, more is read, and sifted here. */
export class Keys extends KeyIds {
  private readonly judge: Judge;
  private hasDiffered = false;

  constructor(private readonly comparison: Comparison) {
    super(comparison);
    this.judge = new Judge(comparison, {
      paired: (_, differing) => {
        this.hasDiffered ||= differing.length > 0;
      },
      unpaired: () => {
        this.hasDiffered = true;
      },
    });
  }

  isEqual(state: KeyState): boolean {
    if (state.source.length !== state.target.length) return false;
    this.hasDiffered = false;
    this.judge.judgeKey(state);
    return !this.hasDiffered;
  }

  /** For each of `columns`, a condition that holds for exactly the rows that share a value with one of the keys. */
  conditions(name: SideName, ids: KeyId[]): (string | undefined)[] {
    const keys = ids.map((id) => JSON.parse(id) as Value[]);
    return this.columns.map((column, at) =>
      holding(column, name, this.comparison.sides[name], new Set(keys.map((key) => key[at] ?? null))),
    );
  }

  async read(ids: KeyId[]): Promise<Map<KeyId, KeyState>> {
    const states = new Map(ids.map((id): [KeyId, KeyState] => [id, { source: [], target: [] }]));
    const { columns, sides } = this.comparison;
    await onBothAtOnce(async (name) => {
      let characters = 0;
      for (const { wanted, filter } of this.lookups(name, ids)) {
        await readRows(columns, name, narrowed(sides[name], filter)).eachLine((line) => {
          const id = this.idOfRow(name, parseLine(line, columns.length));
          if (!wanted.has(id)) return;
          characters += line.length;
          if (characters > LIMITS.keptBytes) throw tooMuchToKeep();
          // A copy, since a slice would keep its whole block alive.
          states.get(id)?.[name].push(Buffer.from(line).toString());
        });
      }
    });
    for (const { source, target } of states.values()) for (const lines of [source, target]) lines.sort();
    return states;
  }

  private lookups(name: SideName, ids: KeyId[]): { wanted: Set<KeyId>; filter: string }[] {
    const lookups = Array.from({ length: Math.ceil(ids.length / KEYS_PER_QUERY) }, (_, page) => {
      const some = ids.slice(page * KEYS_PER_QUERY, (page + 1) * KEYS_PER_QUERY);
      const usable = this.conditions(name, some).filter((condition) => condition !== undefined);
      return { wanted: new Set(some), filter: usable.slice(0, MOST_FILTERS).join(' AND ') };
    });
    return lookups.every(({ filter }) => filter) ? lookups : [{ wanted: new Set(ids), filter: "'all' = 'all'" }];
  }
}

function tooMuchToKeep(): Unverifiable {
  return new Unverifiable(
    say`The rows of a sample or a recheck are larger than the limit of ${LIMITS.keptBytes / 2 ** 20} MiB. Draw fewer, or \`ignore\` the large columns.`,
  );
}

/** Undefined where SQL's idea of the value may not be the rule's. */
function holding(column: ComparedColumn, name: SideName, side: Side, values: Set<Value>): string | undefined {
  const { dialect } = side.snapshot;
  const {
    sql,
    column: { type, asText },
  } = column.sides[name].value;
  if (!column.rule.native[name] || asText) return undefined;
  const known = [...values].filter((value) => value !== null);
  const among = (operand: string, constants: Constants): string[] =>
    constants.values.length > 0 ? [dialect.isAmong(operand, constants)] : [];
  let tests: string[];
  if ((type.kind === 'integer' && !type.bitField) || (type.kind === 'decimal' && type.scale === 0)) {
    if (!known.every((value) => /^-?\d{1,19}$/.test(value))) return undefined;
    tests = among(sql, { type: 'integer', values: known });
  } else if (type.kind === 'uuid') {
    const digits = known.filter((value) => /^[\da-f]{32}$/.test(value));
    const uuids = digits.map(dashedUuid);
    tests = among(sql, { type: 'uuid', values: uuids });
  } else if (type.kind === 'text') {
    // Not every server can be sent every character, and a dialect may type what looks like a date: those are found by their hash.
    const isPlain = (value: string): boolean => /^(?!\d+-\d\d-\d\d)[ -[\]-~]{0,100}$/.test(value);
    const fields = [{ ...column.sides[name], withLength: true }];
    const hashes = known.filter((value) => !isPlain(value)).map((value) => String(hashOfTexts(fields, [value])));
    tests = among(textOf(column, name, side), { type: 'text', values: known.filter(isPlain) });
    if (dialect.hash) tests.push(...among(dialect.hash(fields), { type: 'integer', values: hashes }));
    else if (hashes.length > 0) return undefined;
  } else return undefined;
  return anyOf([...tests, ...(values.has(null) ? [dialect.isNull(sql)] : [])]);
}
