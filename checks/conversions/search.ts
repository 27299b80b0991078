import type { Converting } from '../../engines/sql/converting.ts';

/** One of the ranges into which a search divides the values of its subject. */
export interface Branch {
  /** A condition that the subject comes before this range. That of the first range is not asked. */
  isBefore(subject: string): string;
  result(subject: string): string;
}

/** A subtree of so many branches is small enough for an engine that compiles each expression into one method. */
const BRANCHES_AT_ONCE = 16;
const CASES_IN_A_ROW = 8;

/** A balanced tree of CASE, so that a row costs few comparisons. There is at least one branch, and they ascend. */
export function search(subject: string, branches: Branch[], { named }: Converting): string {
  const tree = (name: string, some: Branch[]): string => {
    const half = some.length >> 1;
    const middle = some[half] as Branch;
    if (half === 0) return middle.result(name);
    const halves = [some.slice(0, half), some.slice(half)].map((part) =>
      some.length > BRANCHES_AT_ONCE ? named(name, (inner) => tree(inner, part)) : tree(name, part),
    );
    return `CASE WHEN ${middle.isBefore(name)} THEN ${halves[0]} ELSE ${halves[1]} END`;
  };
  return named(subject, (name) => tree(name, branches));
}

/** SQL that looks a subject up among constants, and gives NULL for any other. The constants ascend. */
export function lookUp(subject: string, entries: [constant: string, result: string][], converting: Converting): string {
  const branches: Branch[] = [];
  for (let at = 0; at < entries.length; at += CASES_IN_A_ROW) {
    const some = entries.slice(at, at + CASES_IN_A_ROW);
    const cases = some.map(([constant, result]) => `WHEN ${constant} THEN ${result}`);
    branches.push({
      isBefore: (name) => `${name} < ${some[0]?.[0]}`,
      result: (name) => `CASE ${name} ${cases.join(' ')} END`,
    });
  }
  return search(subject, branches, converting);
}
