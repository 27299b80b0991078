/** Patterns for what stands in an outline for a pair of parentheses with their content, and for a name. */
export const GROUP = '\uE000\\d+\uE001';
export const NAME = '(?:[\\p{L}_][\\p{L}\\p{N}_$]*|\uE002\\d+\uE001)';

const MARKS = /[\uE000\uE002](\d+)\uE001/gu;
const ESCAPED_TEXT = String.raw`'(?:[^'\\]|\\[^])*'`;
const MYSQL_PIECES = String.raw`(?<comment>(?:--(?=\s)|#).*|/\*[^]*?\*/)|${ESCAPED_TEXT}|"(?:[^"\\]|\\[^])*"|(?:\x60[^\x60]*\x60)+`;
const STANDARD_PIECES = String.raw`(?<comment>--.*|/\*[^]*?\*/)|\b[eE]${ESCAPED_TEXT}|'[^']*'|(?:"[^"]*")+|(?<!\w)(?<tag>\$(?:[a-zA-Z_]\w*)?\$)[^]*?\k<tag>`;

/**
 * SQL with a mark in place of each quoted text and each pair of parentheses, and without its comments.
 * A pattern over it sees the keywords of one level, and never what a constant holds.
 */
export class Outline {
  private readonly parts: string[] = [];
  /** Each with the line breaks before it, so that lines can be counted. */
  readonly statements: string[];

  constructor(sql: string, dialect: string) {
    const pieces = new RegExp(`${dialect === 'mysql' ? MYSQL_PIECES : STANDARD_PIECES}|[\uE000-\uE002]`, 'g');
    const unquoted = sql.replace(pieces, (piece, comment) =>
      comment ? piece.replace(/[^\n]+/g, ' ') : `\uE002${this.parts.push(piece) - 1}\uE001`,
    );
    this.statements = unquoted.split(';').map((statement) => this.grouped(statement));
  }

  /** What is inside a group, as an outline; undefined for any other text. */
  inside(group: string): string | undefined {
    const number = /^\s*\uE000(\d+)\uE001\s*$/u.exec(group)?.[1];
    return number === undefined ? undefined : this.parts[Number(number)];
  }

  /** The SQL of an outline, after `change` has seen each of its levels. */
  toSql(outline: string, change = (level: string): string => level): string {
    return change(outline).replace(MARKS, (mark, number) => {
      const part = this.parts[Number(number)] as string;
      return this.inside(mark) === undefined ? part : `(${this.toSql(part, change)})`;
    });
  }

  private grouped(statement: string): string {
    const before: string[] = [];
    let level = '';
    for (const piece of statement.split(/([()])/)) {
      if (piece === '(') {
        before.push(level);
        level = '';
      } else if (piece === ')' && before.length > 0) level = `${before.pop()}\uE000${this.parts.push(level) - 1}\uE001`;
      else level += piece;
    }
    return [...before, level].join('(');
  }
}
