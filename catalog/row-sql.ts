import type { Node } from './lineage/scope.ts';
import type { ParseSql } from './lineage/tracer.ts';
import type { Column } from './table.ts';

/** What the parser can tell of a filter or an expression. */
export interface RowSql {
  /** Why it is not proved to depend on the row alone, if it is not. */
  doubt?: string;
  hasCast: boolean;
}

const wordsOf = (text: string): Set<string> => new Set(text.split(/\s+/));

/** Nodes whose value follows from those of the nodes in them. */
const OPERATIONS = wordsOf(`paren tuple null boolean and or not eq neq lt lte gt gte null_safe_eq null_safe_neq
  is_null is_true is_false in between like i_like case add sub mul div int_div mod neg concat bitwise_and bitwise_or`);
/** These are syntax rather than functions that a schema could define. */
const CHOICES = wordsOf('coalesce nullif least greatest');
const LITERALS = wordsOf('number string date time timestamp');
const TIME_TYPES = wordsOf('date time timestamp');
const OTHER_TYPES = wordsOf(`boolean tiny_int small_int int big_int int2 int4 int8 signed unsigned decimal float double
  float4 float8 char var_char text uuid interval`);

const CLOCK_WORD = /(?<![a-z])(now|today|tomorrow|yesterday)(?![a-z])/i;
/** The parser takes session variables and these keywords for columns. */
const NO_COLUMN = /^(user|current_path)$|^[@#$]/i;

class Doubt extends Error {}

/** Holds SQL against a list of what is known to read nothing but the row's columns. All else is in doubt. */
export function readRowSql(sql: string, dialect: string, columns: Column[], parse: ParseSql): RowSql {
  const reader = new Reader(dialect === 'postgresql', columns);
  try {
    // The tree does not show these: MySQL runs some comments, and a quoted name is never the built-in function.
    if (/--|\/\*/.test(sql)) throw new Doubt('it may hold a comment');
    if (/["`]\s*\(/.test(sql)) throw new Doubt('it calls a function');
    const { success, ast } = parse(`SELECT (${sql})`, dialect);
    const { expressions, ...clauses } = (success && ast.length === 1 && ast[0].select) || {};
    if (expressions?.length !== 1) throw new Doubt('it cannot be parsed');
    reader.read([expressions, Object.values(clauses)]);
    return { hasCast: reader.hasCast };
  } catch (error) {
    return { doubt: error instanceof Doubt ? error.message : 'it cannot be parsed', hasCast: reader.hasCast };
  }
}

class Reader {
  hasCast = false;

  constructor(
    private readonly isPostgres: boolean,
    private readonly columns: Column[],
  ) {}

  /** Every field of a node is read, so that none which a later parser adds is passed over. */
  read(part: Node): void {
    if (part === null || typeof part !== 'object') return;
    if (Array.isArray(part)) for (const item of part) this.read(item);
    else for (const [kind, body] of Object.entries(part)) this.read(this.operandsOf(kind, body));
  }

  private operandsOf(kind: string, body: Node): Node[] {
    if (OPERATIONS.has(kind)) return Object.values(body ?? {});
    switch (kind) {
      case 'column':
        this.column(body);
        return [];
      case 'literal':
        if (!LITERALS.has(body.literal_type)) throw new Doubt('it has a constant in an unusual notation');
        if (CLOCK_WORD.test(body.value)) throw new Doubt('it has a text that may stand for the present time');
        return [];
      case 'interval':
        return Object.values({ ...body, unit: body.unit?.type === 'simple' ? null : body.unit });
      case 'cast':
      case 'try_cast':
        this.cast(body);
        return Object.values({ ...body, to: null });
      case 'coalesce':
      case 'function':
        if (!CHOICES.has((body.original_name ?? body.name ?? kind).toLowerCase()))
          throw new Doubt('it calls a function');
        return Object.values(body);
      default:
        throw new Doubt(`it has a form that is not known to read only the row (${kind.replaceAll('_', ' ')})`);
    }
  }

  /** The qualifier needs no look: in `a.net`, a column `net` wins over a function of that name. */
  private column({ name: { name, quoted } }: Node): Column {
    const folded: string = quoted ? name : name.replace(/[A-Z]/g, (letter: string) => letter.toLowerCase());
    const found = this.columns.find((column) =>
      this.isPostgres ? column.name === folded : column.name.toLowerCase() === name.toLowerCase(),
    );
    if (!found || (!quoted && NO_COLUMN.test(name))) throw new Doubt(`${name} is not a column of the table`);
    return found;
  }

  private cast({ this: operand, to }: Node): void {
    this.hasCast = true;
    const type: string = to.data_type === 'custom' ? to.name.toLowerCase() : to.data_type;
    if (!TIME_TYPES.has(type) && !OTHER_TYPES.has(type)) throw new Doubt(`it casts to the type ${type}`);
    if (!this.isPostgres || !TIME_TYPES.has(type)) return;
    // There a row's own text may say `today`.
    const isTime = operand.column && TIME_TYPES.has(this.column(operand.column).type.kind);
    if (!isTime && !operand.literal) throw new Doubt('it casts to a time what may be a text such as `today`');
  }
}
