import { NAME, Outline } from './outline.ts';
import { respell } from './respell.ts';
import type { Node } from './scope.ts';

export type ParseSql = (sql: string, dialect: string) => { success: boolean; ast?: Node; error?: string };

export interface Statement {
  /** Absent if it cannot be parsed. */
  node?: Node;
  /** Why not. The parser's own message is left out, since it quotes the SQL with its constants. */
  problem?: string;
  /** The temporary table that it creates, as far as its first words tell. */
  temporary?: string;
  dropsAtCommit?: boolean;
}

const CREATES_TEMPORARY = new RegExp(
  `(?:^\\s*create\\s+(?:\\w+\\s+){0,2}temp(?:orary)?\\s+(?:table|view)\\s+(?:if\\s+not\\s+exists\\s+)?|\\binto\\s+temp(?:orary)?\\s+(?:table\\s+)?(?!from\\b|select\\b|values\\b))(?:${NAME}\\.)?(${NAME})`,
  'iu',
);

const MOVES_NO_DATA = /^\s*(create\s+(unique\s+)?index|analy[sz]e|vacuum|grant|revoke|comment)\b/i;

function temporaryOf(statement: string, outline: Outline): string | undefined {
  const name = CREATES_TEMPORARY.exec(statement)?.[1];
  return name && outline.toSql(name).replace(/^["`]|["`]$/g, '');
}

/** The names of the temporary tables and views that a script creates, in lower case. */
export function temporariesIn(sql: string, dialect: string): string[] {
  const outline = new Outline(sql, dialect);
  return outline.statements.flatMap((statement) => temporaryOf(statement, outline)?.toLowerCase() ?? []);
}

export function statementsOf(sql: string, dialect: string, parse: ParseSql): Statement[] {
  const nodesOf = (text: string): Node[] | undefined => {
    const { success, ast } = parse(text, dialect);
    // The parser hands back some statements unread, as `raw`.
    return success && !ast.some((node: Node) => node.raw) ? ast : undefined;
  };
  const bare = (node: Node): Node => node.annotated?.this ?? node;
  const whole = nodesOf(sql);
  if (whole) return whole.map((node) => ({ node: bare(node) }));

  // One statement that cannot be parsed should not hide the others.
  const outline = new Outline(sql, dialect);
  let nextLine = 1;
  return outline.statements.flatMap((statement): Statement[] => {
    const text = outline.toSql(statement);
    const line = nextLine + linesIn(text.slice(0, text.length - text.trimStart().length));
    nextLine += linesIn(text);
    if (text.trim() === '' || MOVES_NO_DATA.test(statement)) return [];
    const temporary = temporaryOf(statement, outline);
    const dropsAtCommit = /\bon\s+commit\s+drop\b/i.test(statement);
    const nodes = nodesOf(text) ?? nodesOf(respell(statement, outline));
    if (!nodes) return [{ temporary, dropsAtCommit, problem: `the statement at line ${line} cannot be parsed` }];
    return nodes.map((node) => ({ node: bare(node), temporary, dropsAtCommit }));
  });
}

const linesIn = (text: string): number => text.split('\n').length - 1;
