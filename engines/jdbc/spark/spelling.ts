/* Names and constants, as Spark and Hive spell them. */

export function quote(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** A doubled quote would end one constant and begin another, and the server replaces `${name}` even within quotes. */
export function literal(constant: string): string {
  return `'${constant.replace(/[\\']/g, '\\$&').replaceAll('${', '$\\{')}'`;
}

export const asString = (sql: string): string => `CAST(${sql} AS STRING)`;

export const concat = (...parts: string[]): string => `concat(${parts.join(', ')})`;
