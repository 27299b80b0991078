import type { Language } from './expression.ts';
import { QueryTracer } from './query.ts';
import { distinct, type Node, nameOf, Scope, type Source, UNKNOWN } from './scope.ts';

/** A generated column, and the columns of its own row that it is computed from. */
export interface Formula {
  name: string;
  inputs: Pick<Source, 'column' | 'direct'>[];
}

const OWN_ROW = 'its own row';

/** Which of a row's columns an expression is made from. */
export function inputsOf(expression: Node, names: string[], language: Language): Source[] {
  const scope = new Scope();
  const columns = names.map((name) => ({ name, sources: [{ table: OWN_ROW, column: name, direct: true }] }));
  scope.tables.push({ alias: '', columns, open: [] });
  const { expressions } = new QueryTracer(() => ({ ...UNKNOWN, reads: [] }), language);
  return distinct(expressions.sources(expression, scope));
}

/** The generated columns among the definitions of a CREATE or an ALTER. `names` are all the table's columns. */
export function formulasAmong(definitions: Node[], names: string[], language: Language): Formula[] {
  return definitions.flatMap((definition) => {
    const computed = definition.constraints?.find((constraint: Node) => constraint.ComputedColumn)?.ComputedColumn;
    if (!computed) return [];
    const inputs = inputsOf(computed.expression, names, language).filter(({ table }) => table === OWN_ROW);
    return { name: nameOf(definition) ?? '', inputs };
  });
}

/** Whether SQL has a name as a word of its own. A quote in the name may be doubled there. */
export function mentions(sql: string, name: string): boolean {
  const literal = name.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&').replace(/["`]/g, '$&+');
  return new RegExp(`(?<![\\p{L}\\p{N}_])${literal}(?![\\p{L}\\p{N}_])`, 'iu').test(sql);
}
