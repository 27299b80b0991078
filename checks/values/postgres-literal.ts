import { LIMITS } from '../../catalog/limits.ts';

export type LiteralNode = string | null | LiteralNode[];

const ARRAY_ITEM = /"([^"\\]*(?:\\.[^"\\]*)*)"|([^,{}"\\]+)/sy;
const RECORD_ITEM = /"([^"\\]*(?:(?:\\.|"")[^"\\]*)*)"|([^,()"\\]*)/sy;

const HSTORE_TEXT = String.raw`("[^"\\]*(?:\\.[^"\\]*)*"|[^\s"\\=,{}]+)`;
const HSTORE_PAIR = new RegExp(String.raw`\s*${HSTORE_TEXT}\s*=>\s*${HSTORE_TEXT}\s*(?:,(?!$)|$)`, 'gsy');

/** Reads `"a"=>"1", b=>NULL` as a list of pairs. Undefined for anything else. */
export function parseHstore(literal: string): LiteralNode | undefined {
  const pairs = [...literal.matchAll(HSTORE_PAIR)];
  if (pairs.reduce((length, [pair]) => length + pair.length, 0) < literal.length) return undefined;
  const unquoted = (text: string): string => (text[0] === '"' ? text.slice(1, -1).replace(/\\(.)/gs, '$1') : text);
  return pairs.map(([, key = '', value = '']) => [unquoted(key), /^null$/i.test(value) ? null : unquoted(value)]);
}

/** Reads `{a,"b c",NULL}` or `(1,,"x")`, as PostgreSQL prints arrays and records. Undefined for anything else. */
export function parsePostgresLiteral(literal: string): LiteralNode | undefined {
  const text = literal.replace(/^(\[-?\d+:-?\d+\])+=/, '');
  const isRecord = text[0] === '(';
  const open = isRecord ? '(' : '{';
  const close = isRecord ? ')' : '}';
  const pattern = isRecord ? RECORD_ITEM : ARRAY_ITEM;
  let position = 0;

  const item = (): LiteralNode | undefined => {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (!match) return undefined;
    position = pattern.lastIndex;
    const [, quoted, bare] = match;
    if (quoted !== undefined) return quoted.replace(/\\(.)|"(")/gs, '$1$2');
    return bare === (isRecord ? '' : 'NULL') ? null : bare;
  };
  const list = (depth: number): LiteralNode | undefined => {
    if (text[position++] !== open || depth > LIMITS.typeDepth) return undefined;
    const items: LiteralNode[] = [];
    if (!isRecord && text[position] === close) {
      position++;
      return items;
    }
    do {
      const next = !isRecord && text[position] === open ? list(depth + 1) : item();
      if (next === undefined) return undefined;
      items.push(next);
    } while (text[position++] === ',');
    return text[position - 1] === close ? items : undefined;
  };
  const parsed = list(0);
  return position === text.length ? parsed : undefined;
}
