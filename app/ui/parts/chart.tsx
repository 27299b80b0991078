import type * as Plot from '@observablehq/plot';
import { type ReactNode, useEffect, useRef, useState } from 'react';

interface ChartProps {
  /** What it shows, for those who cannot see it. */
  label: string;
  /** The least. It grows with its card. */
  height: number;
  draw(plot: typeof Plot): Plot.PlotOptions;
}

/** Plot is most of the UI's code, so it is loaded only once a chart is on the page. */
export function Chart({ label, height, draw }: ChartProps): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<typeof Plot>();
  const [size, setSize] = useState<DOMRectReadOnly>();
  useEffect(() => {
    void import('@observablehq/plot').then(setPlot);
    const observer = new ResizeObserver(([entry]) => setSize(entry?.contentRect));
    observer.observe(frame.current as HTMLElement);
    return () => observer.disconnect();
  }, []);
  useEffect(() => {
    if (!plot || !size?.width) return;
    const chart = plot.plot({ width: size.width, height: size.height, ...draw(plot) });
    // The server's policy forbids a <style> element, so the style sheet has these rules.
    chart.querySelector('style')?.remove();
    for (const group of chart.querySelectorAll('[aria-label]')) group.removeAttribute('aria-label');
    frame.current?.replaceChildren(chart);
  }, [plot, size, draw]);
  return <div className="chart" ref={frame} role="img" aria-label={label} style={{ minHeight: height }} />;
}

/** Each entry is the class that draws a swatch, and what that means. */
export function Legend({ entries }: { entries: [string, ReactNode][] }): ReactNode {
  return (
    <ul className="legend">
      {entries.map(([look, meaning]) => (
        <li key={look}>
          <span className={`swatch ${look}`} /> {meaning}
        </li>
      ))}
    </ul>
  );
}

/** As many of an axis's labels as a narrow screen has room for. */
export function thinned<T>(ticks: T[]): T[] {
  const step = Math.ceil(ticks.length / 4);
  return ticks.filter((_, at) => at % step === step >> 1);
}
