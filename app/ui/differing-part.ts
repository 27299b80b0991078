/** Cuts a text into what it shares with the other at the start, what is its own, and what they share at the end. */
export function differingPart(text: string, other: string): [string, string, string] {
  const own = [...text];
  const theirs = [...other];
  const most = Math.min(own.length, theirs.length);
  let start = 0;
  let end = 0;
  while (start < most && own[start] === theirs[start]) start++;
  while (end < most - start && own.at(-1 - end) === theirs.at(-1 - end)) end++;
  const cut = own.length - end;
  return [own.slice(0, start).join(''), own.slice(start, cut).join(''), own.slice(cut).join('')];
}
