import { count } from '../../cutover/wording.ts';
import type { CycleSummary } from '../../store/history.ts';
import type { Tally } from '../../store/recording.ts';
import { MARKS } from './document.ts';
import { html, type Markup } from './markup.ts';

const WIDTH = 720;
const HEIGHT = 120;
const LEFT = 44;
const STRIP_HEIGHT = 14;
/** In a strip, height tells the marks apart where colour does not, as on a printed page. */
const HEIGHTS: Record<string, number> = { e: 5, c: 5, w: 9, i: 9, d: 14, u: 14 };

export function legend(entries: [mark: string, label: string][]): Markup {
  return html`<p class="legend">${entries.map(([mark, label]) => html`<span><svg width="10" height="14"><rect class="${mark}" y="${STRIP_HEIGHT - (HEIGHTS[mark] ?? 0)}" width="10" height="${HEIGHTS[mark]}"/></svg> ${label}</span>`)}</p>`;
}

/** A stacked bar for each cycle. */
export function barChart(
  title: string,
  cycles: CycleSummary[],
  series: [field: keyof Tally, mark: string, label: string][],
): Markup {
  const totalOf = ({ tally }: CycleSummary): number => series.reduce((sum, [field]) => sum + (tally?.[field] ?? 0), 0);
  const most = Math.max(1, ...cycles.map(totalOf));
  const step = Math.min(40, (WIDTH - LEFT) / (cycles.length || 1));
  const bars = cycles.map(({ tally, cycle, day }, at) => {
    let top = HEIGHT + 6;
    return series.map(([field, mark, label]) => {
      const value = tally?.[field] ?? 0;
      const height = (value / most) * HEIGHT;
      top -= height;
      return (
        value > 0 &&
        html`<rect class="${mark}" x="${(LEFT + at * step).toFixed(1)}" y="${top.toFixed(1)}" width="${(step * 0.85).toFixed(1)}" height="${height.toFixed(1)}"><title>Cycle ${cycle}, ${day}: ${value} ${label}</title></rect>`
      );
    });
  });
  const right = LEFT + cycles.length * step;
  return html`<figure><figcaption>${title}</figcaption>
<svg role="img" aria-label="${title}" viewBox="0 0 ${WIDTH} ${HEIGHT + 24}">
<text x="${LEFT - 6}" y="12" text-anchor="end">${count(most)}</text><text x="${LEFT - 6}" y="${HEIGHT + 6}" text-anchor="end">0</text>
<line x1="${LEFT}" x2="${WIDTH}" y1="${HEIGHT + 6}" y2="${HEIGHT + 6}" stroke="#999"/>${bars}
<text x="${LEFT}" y="${HEIGHT + 20}">${cycles[0]?.day}</text>${right > 200 && html`<text x="${right}" y="${HEIGHT + 20}" text-anchor="end">${cycles.at(-1)?.day}</text>`}
</svg>${legend(series.map(([, mark, label]) => [mark, label]))}</figure>`;
}

/** A table's history, with one shape for each run of like cycles. */
export function strip(history: string): Markup {
  const runs = [...history.matchAll(/(.)\1*/g)].filter(([, mark]) => mark !== MARKS['not compared']);
  const shapes = runs.map(
    ({ 0: run, 1: mark = '', index }) =>
      html`<rect class="${mark}" x="${index}" y="${STRIP_HEIGHT - (HEIGHTS[mark] ?? 0)}" width="${run.length}" height="${HEIGHTS[mark]}"/>`,
  );
  return html`<svg width="150" height="${STRIP_HEIGHT}" viewBox="0 0 ${history.length} ${STRIP_HEIGHT}" preserveAspectRatio="none">${shapes}</svg>`;
}
