import { isoTime } from '../status.ts';
import { type Content, html, type Markup } from './markup.ts';

export const when = (at: number | string): Markup =>
  html`<time>${isoTime(new Date(at).getTime()).slice(0, 16).replace('T', ' ')}</time>`;
export const section = (title: string, ...content: Content[]): Markup => html`<h2>${title}</h2>\n${content}\n`;
export const by = (act: { person: string; at: number } | undefined): Content =>
  act && html`${act.person}, ${when(act.at)}`;
