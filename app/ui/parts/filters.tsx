import { ChevronLeft, ChevronRight, Search } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { Link } from 'wouter';
import { count } from '../../../cutover/wording.ts';
import { useUrlState } from '../paths.ts';

const TYPING_MS = 200;

export function SearchBox({ label }: { label: string }): ReactNode {
  const { params, set } = useUrlState();
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  useEffect(() => {
    if (input.current && document.activeElement !== input.current) input.current.value = params.search ?? '';
  }, [params.search]);
  useEffect(() => () => clearTimeout(timer.current), []);
  const onChange = (search: string): void => {
    clearTimeout(timer.current);
    timer.current = setTimeout(() => set({ search }), TYPING_MS);
  };
  return (
    <label className="search">
      <Search />
      <input
        ref={input}
        type="search"
        maxLength={200}
        aria-label={label}
        placeholder={label}
        onChange={({ target }) => onChange(target.value)}
      />
    </label>
  );
}

export interface Choice {
  value: string | undefined;
  label: string;
  count?: number;
}

/** Links that set one parameter of the URL. */
export function Choices({ label, param, choices }: { label: string; param: string; choices: Choice[] }): ReactNode {
  const { params, hrefWith } = useUrlState();
  return (
    <nav className="choices" aria-label={label}>
      {choices.map((choice) => (
        <Link
          key={choice.label}
          href={hrefWith({ [param]: choice.value })}
          aria-current={params[param] === choice.value || undefined}
        >
          {choice.label} {choice.count !== undefined && <span className="count">{count(choice.count)}</span>}
        </Link>
      ))}
    </nav>
  );
}

export function Picker({ label, param, choices }: { label: string; param: string; choices: Choice[] }): ReactNode {
  const { params, set } = useUrlState();
  return (
    <select aria-label={label} value={params[param] ?? ''} onChange={({ target }) => set({ [param]: target.value })}>
      {choices.map(({ value = '', label: text }) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
    </select>
  );
}

export const PAGE_SIZE = 50;

export function Pager({ total, size = PAGE_SIZE }: { total: number; size?: number }): ReactNode {
  const { params, set } = useUrlState();
  const offset = Number(params.offset ?? 0);
  if (offset === 0 && total <= size) return null;
  const turn = (label: string, to: number, isPossible: boolean, icon: ReactNode): ReactNode => (
    <button
      type="button"
      className="button"
      aria-label={label}
      disabled={!isPossible}
      onClick={() => set({ offset: to || undefined })}
    >
      {icon}
    </button>
  );
  return (
    <footer>
      <span className="grow muted">
        {count(Math.min(total, offset + 1))}–{count(Math.min(total, offset + size))} of {count(total)}
      </span>
      {turn('Previous page', Math.max(0, offset - size), offset > 0, <ChevronLeft />)}
      {turn('Next page', offset + size, offset + size < total, <ChevronRight />)}
    </footer>
  );
}
