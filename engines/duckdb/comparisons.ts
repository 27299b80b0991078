import type { Mention } from '../engine.ts';
import { enclose } from '../sql/values.ts';
import { literal } from './dialect.ts';
import type { DuckdbSession } from './session.ts';

const BEFORE = 'SELECT (';
const NAME = /^(?:(?:"(?:[^"]|"")*"|[\w$\u0080-\uffff]+)\.?)+/;

/** The parts of DuckDB's syntax tree that matter here. */
interface Node {
  class?: string;
  type?: string;
  query_location: number;
  column_names?: string[];
  value?: { is_null: boolean; value: unknown };
  children?: Node[];
  [operand: string]: unknown;
}

function operandsOf(node: Node): Node[] {
  if (node.class === 'COMPARISON') return [node.left, node.right] as Node[];
  if (node.class === 'BETWEEN') return [node.input, node.lower, node.upper] as Node[];
  return node.type === 'COMPARE_IN' || node.type === 'COMPARE_NOT_IN' ? (node.children ?? []) : [];
}

/** COALESCE gives one of its arguments, so each is compared. */
function alternativesOf(node: Node): Node[] {
  return node.type === 'OPERATOR_COALESCE' ? (node.children ?? []).flatMap(alternativesOf) : [node];
}

/** A subquery's names may be another table's, so it is not entered. */
function nodesIn(tree: unknown): Node[] {
  if (typeof tree !== 'object' || tree === null || (tree as Node).class === 'SUBQUERY') return [];
  return [tree as Node, ...Object.values(tree).flatMap(nodesIn)];
}

/** The columns that a condition names, in the order of its text. None if it does not parse. */
export async function namesIn(session: DuckdbSession, condition: string): Promise<Mention[]> {
  const [[tree] = []] = await session.rows(`SELECT json_serialize_sql(${literal(`SELECT ${enclose(condition)}`)})`);
  const bytes = Buffer.from(condition);
  const found = nodesIn(JSON.parse(tree as string)).flatMap((node) => {
    const isCompared = node.class !== 'COLUMN_REF';
    const operands = isCompared ? operandsOf(node).flatMap(alternativesOf) : [node];
    const isOrdered = /LESS|GREATER|BETWEEN/.test(String(node.type));
    const constants = operands.flatMap(({ class: kind, value }) =>
      kind === 'CONSTANT' && value && !value.is_null ? [value.value] : [],
    );
    return operands.flatMap(({ column_names: names, query_location: location }) => {
      const start = bytes.subarray(0, location - BEFORE.length).toString().length;
      const [written] = NAME.exec(condition.slice(start)) ?? [];
      return names && written
        ? [{ name: names.at(-1) as string, start, end: start + written.length, constants, isCompared, isOrdered }]
        : [];
    });
  });
  // `CASE v WHEN 1 … WHEN 2 …` compares one mention several times. Each is also found as a bare name.
  const mentions = new Map<number, Mention>();
  for (const one of found) {
    const earlier = mentions.get(one.start);
    if (earlier && !one.isCompared) continue;
    mentions.set(one.start, { ...one, constants: [...(earlier?.constants ?? []), ...one.constants] });
  }
  return [...mentions.values()].sort((a, b) => a.start - b.start);
}
