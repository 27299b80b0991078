import type { Tree } from './statement.ts';

/*
 * Follows personal values through DuckDB's bound plan, in which aliases, stars and macros are resolved and every
 * column is a position in its operator's input.
 */

interface Slot {
  personal: boolean;
  /** Checked at each use, so that a plan that was misread masks everything instead of the wrong column. */
  type?: string;
}

interface Scope {
  /** For each column of a scanned table, whether it is personal. */
  tableColumns(catalog: string, schema: string, table: string): boolean[] | undefined;
  ctes: Map<number, Slot[]>;
  /** The outer values that a correlated subquery sees. */
  outer?: Slot[];
}

class NotFollowed extends Error {}

const COUNTS = ['count', 'count_star', 'approx_count_distinct'];
const NULL_TESTS = ['OPERATOR_IS_NULL', 'OPERATOR_IS_NOT_NULL'];
/** These choose or order rows. A lambda's body is bound to its own arguments, which are among the function's. */
const NO_VALUE_FLOWS = ['partitions', 'orders', 'filter', 'filter_expr', 'function_data', 'return_type'];
const PASSING = /^(FILTER|LIMIT|ORDER_BY|TOP_N|DISTINCT|SAMPLE)$/;
const JOINS = /^(CROSS_PRODUCT|(COMPARISON|ANY|ASOF|POSITIONAL)_JOIN)$/;
const HARMLESS: Slot = { personal: false };

function reads(expression: Tree, input: Slot[]): boolean {
  if (expression === null || typeof expression !== 'object') return false;
  const { expression_class: kind, type, name, index, return_type: returned } = expression;
  if (kind === 'BOUND_REF') {
    const slot = input[index];
    if (!slot || (slot.type !== undefined && slot.type !== returned.id)) throw new NotFollowed();
    return slot.personal;
  }
  if (NULL_TESTS.includes(type) || (/^BOUND_(AGGREGATE|WINDOW)$/.test(kind) && COUNTS.includes(name))) return false;
  // Below a table function DuckDB leaves columns without positions, so any input may be meant.
  if (kind === 'BOUND_COLUMN_REF') return input.some(({ personal }) => personal);
  if (kind === 'BOUND_SUBQUERY') throw new NotFollowed();
  const parts = Object.entries(expression).filter(([key]) => !NO_VALUE_FLOWS.includes(key));
  return parts.map(([, part]) => reads(part, input)).includes(true);
}

function computed(expressions: Tree[] = [], input: Slot[]): Slot[] {
  return expressions.map((expression) => ({ personal: reads(expression, input), type: expression.return_type?.id }));
}

function united([first = [], ...others]: Slot[][]): Slot[] {
  if (others.some(({ length }) => length !== first.length)) throw new NotFollowed();
  return first.map((slot, at) => ({ personal: slot.personal || others.some((other) => other[at]?.personal) }));
}

function scanned(plan: Tree, input: Slot[], scope: Scope): Slot[] {
  const { catalog, schema, table } = plan.function_data ?? {};
  const personal = plan.name === 'seq_scan' ? scope.tableColumns(catalog, schema, table) : [];
  if (!personal) throw new NotFollowed();
  const fromArguments = input.some((slot) => slot.personal);
  const own: Slot[] = plan.column_indexes.map(({ index }: Tree) => ({
    personal: personal[index] ?? fromArguments,
    type: plan.returned_types[index]?.id,
  }));
  const passed = (plan.projected_input ?? []).map((at: number) => input[at] ?? { personal: true });
  return [...(own.length > 0 ? own : [HARMLESS]), ...passed];
}

function joined(kind: string | undefined, left: Slot[] = [], right: Slot[] = []): Slot[] {
  if (kind === 'SEMI' || kind === 'ANTI') return left;
  if (kind === 'RIGHT_SEMI' || kind === 'RIGHT_ANTI') return right;
  return [...left, ...(kind === 'MARK' ? [HARMLESS] : right)];
}

function recursive([anchor, step]: Tree[], index: number, scope: Scope): Slot[] {
  for (let slots = follow(anchor, scope); ; ) {
    scope.ctes.set(index, slots);
    const next = united([slots, follow(step, scope)]);
    if (next.every(({ personal }, at) => personal === slots[at]?.personal)) return next;
    slots = next;
  }
}

function follow(plan: Tree, scope: Scope): Slot[] {
  const kind: string = plan.type.replace('LOGICAL_', '');
  const { children } = plan;
  if (Object.entries<Tree>(plan).some(([key, value]) => /projection/.test(key) && value?.length > 0))
    throw new NotFollowed();
  if (kind === 'RECURSIVE_CTE') return recursive(children, plan.table_index, scope);
  if (kind === 'MATERIALIZED_CTE') {
    scope.ctes.set(plan.table_index, follow(children[0], scope));
    return follow(children[1], scope);
  }
  if (kind === 'DELIM_JOIN' && !plan.delim_flipped) {
    const left = follow(children[0], scope);
    const outer = computed(plan.duplicate_eliminated_columns, left);
    return joined(plan.join_type, left, follow(children[1], { ...scope, outer }));
  }
  const inputs: Slot[][] = children.map((child: Tree) => follow(child, scope));
  const [input = []] = inputs;
  if (PASSING.test(kind)) return input;
  if (JOINS.test(kind)) return joined(plan.join_type, ...inputs);
  const elsewhere = { CTE_REF: scope.ctes.get(plan.cte_index), DELIM_GET: scope.outer }[kind];
  if (elsewhere && elsewhere.length === plan.chunk_types.length) return elsewhere;
  switch (kind) {
    case 'GET':
      return scanned(plan, input, scope);
    case 'PROJECTION':
      return computed(plan.expressions, input);
    case 'WINDOW':
    case 'UNNEST':
      return [...input, ...computed(plan.expressions, input)];
    case 'AGGREGATE_AND_GROUP_BY':
      return [
        ...computed([...plan.groups, ...plan.expressions], input),
        ...(plan.grouping_functions ?? []).map(() => HARMLESS),
      ];
    case 'UNION':
    case 'EXCEPT':
    case 'INTERSECT':
      return united(inputs);
    case 'EXPRESSION_GET':
      return united(plan.expressions.map((row: Tree[]) => computed(row, input)));
    case 'CHUNK_GET':
      return plan.chunk_types.map(() => HARMLESS);
    case 'DUMMY_SCAN':
      return [HARMLESS];
    default:
      throw new NotFollowed();
  }
}

/** For each output of a plan, whether a personal value can reach it. Undefined where the plan cannot be followed. */
export function personalOutputs(plan: Tree, tableColumns: Scope['tableColumns']): boolean[] | undefined {
  try {
    return follow(plan, { tableColumns, ctes: new Map() }).map(({ personal }) => personal);
  } catch {
    return undefined;
  }
}
