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

/** PostgreSQL reads a name in lower case unless it is quoted, so that `T` is `t` and `"T"` is not. */
function foldTableNames(node: Node): void {
  if (node === null || typeof node !== 'object') return;
  const names = [
    ...('schema' in node ? [node.schema, node.name] : []),
    ...(node.ctes ?? []).map((cte: Node) => cte.alias),
  ];
  for (const name of names) if (name?.quoted === false) name.name = name.name.toLowerCase();
  for (const child of Object.values(node)) foldTableNames(child);
}

function temporaryOf(statement: string, outline: Outline, dialect: string): string | undefined {
  // What is quoted is not in an outline, and so keeps its case.
  const name = CREATES_TEMPORARY.exec(dialect === 'postgresql' ? statement.toLowerCase() : statement)?.[1];
  return name && outline.toSql(name).replace(/^["`]|["`]$/g, '');
}

/** The names of the temporary tables and views that a script creates, in lower case. */
export function temporariesIn(sql: string, dialect: string): string[] {
  const outline = new Outline(sql, dialect);
  return outline.statements.flatMap((statement) => temporaryOf(statement, outline, dialect)?.toLowerCase() ?? []);
}

export function statementsOf(sql: string, dialect: string, parse: ParseSql): Statement[] {
  const nodesOf = (text: string): Node[] | undefined => {
    const { success, ast } = parse(text, dialect);
    // The parser hands back some statements unread, as `raw`.
    if (!success || ast.some((node: Node) => node.raw)) return undefined;
    if (dialect === 'postgresql') foldTableNames(ast);
    return ast;
  };
  const bare = (node: Node): Node => node.annotated?.this ?? node;
  // The parser takes DuckDB's division `//` for the start of a comment.
  const isMisread = dialect === 'duckdb' && sql.includes('//');
  const whole = isMisread ? undefined : nodesOf(sql);
  if (whole) return whole.map((node) => ({ node: bare(node) }));

  // One statement that cannot be parsed should not hide the others.
  const outline = new Outline(sql, dialect);
  let nextLine = 1;
  return outline.statements.flatMap((statement): Statement[] => {
    const text = outline.toSql(statement);
    const line = nextLine + linesIn(text.slice(0, text.length - text.trimStart().length));
    nextLine += linesIn(text);
    if (text.trim() === '' || MOVES_NO_DATA.test(statement)) return [];
    const temporary = temporaryOf(statement, outline, dialect);
    const dropsAtCommit = /\bon\s+commit\s+drop\b/i.test(statement);
    const nodes = (isMisread ? undefined : nodesOf(text)) ?? nodesOf(respell(statement, outline));
    if (!nodes) return [{ temporary, dropsAtCommit, problem: `the statement at line ${line} cannot be parsed` }];
    return nodes.map((node) => ({ node: bare(node), temporary, dropsAtCommit }));
  });
}

const linesIn = (text: string): number => text.split('\n').length - 1;
