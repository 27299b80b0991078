import type { Mention } from '../engine.ts';
import { enclose } from '../sql/values.ts';
import { literal } from './dialect.ts';
import type { DuckdbSession } from './session.ts';

const BEFORE = 'SELECT (';
/** Functions that give one of their arguments. */
const CHOOSING = ['greatest', 'least', 'nullif'];
const NAME = /^(?:(?:"(?:[^"]|"")*"|[\w$\u0080-\uffff]+)\.?)+/;

/** The parts of DuckDB's syntax tree that matter here. */
interface Node {
  class?: string;
  type?: string;
  query_location: number;
  column_names?: string[];
  value?: { is_null: boolean; value: unknown };
  function_name?: string;
  children?: Node[];
  case_checks?: { then_expr: Node }[];
  [operand: string]: unknown;
}

function operandsOf(node: Node): Node[] {
  if (node.class === 'COMPARISON') return [node.left, node.right] as Node[];
  if (node.class === 'BETWEEN') return [node.input, node.lower, node.upper] as Node[];
  return node.type === 'COMPARE_IN' || node.type === 'COMPARE_NOT_IN' ? (node.children ?? []) : [];
}

/** COALESCE, CASE and the like give one of several values, so each of those is compared. */
function alternativesOf(node: Node): Node[] {
  if (node.case_checks)
    return [...node.case_checks.map(({ then_expr }) => then_expr), node.else_expr as Node].flatMap(alternativesOf);
  const chooses = node.type === 'OPERATOR_COALESCE' || CHOOSING.includes(node.function_name ?? '');
  return chooses ? (node.children ?? []).flatMap(alternativesOf) : [node];
}

/** The values that are compared with each other. Rows, as in `(a, b) < (1, 2)`, are compared place by place. */
function groupsOf(operands: Node[]): Node[][] {
  const values = operands.flatMap(alternativesOf);
  const row = values.find(({ function_name }) => function_name === 'row');
  if (!row?.children) return [values];
  return row.children.flatMap((_, at) => groupsOf(values.flatMap(({ children }) => children?.[at] ?? [])));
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
  const groups = nodesIn(JSON.parse(tree as string)).flatMap((node) =>
    groupsOf(node.class === 'COLUMN_REF' ? [node] : operandsOf(node)).map((operands) => ({ node, operands })),
  );
  const found = groups.flatMap(({ node, operands }) => {
    const isCompared = node.class !== 'COLUMN_REF';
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
    const constants = [...(earlier?.constants ?? []), ...one.constants];
    mentions.set(one.start, { ...one, constants, isOrdered: one.isOrdered || earlier?.isOrdered === true });
  }
  return [...mentions.values()].sort((a, b) => a.start - b.start);
}
