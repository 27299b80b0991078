import { CircleAlert, CircleCheck } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { Prose } from './text.tsx';

const SHOWN_MS = 6000;
const events = new EventTarget();

/** Tells how an action ended, also to a screen reader. */
export function toast(outcome: string | Error): void {
  events.dispatchEvent(new CustomEvent('toast', { detail: outcome }));
}

export function Toasts(): ReactNode {
  const [outcome, setOutcome] = useState<string | Error>();
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout>;
    const show = (event: Event): void => {
      setOutcome((event as CustomEvent).detail);
      clearTimeout(timer);
      timer = setTimeout(() => setOutcome(undefined), SHOWN_MS);
    };
    events.addEventListener('toast', show);
    return () => events.removeEventListener('toast', show);
  }, []);
  return (
    <div className="toasts" role="status">
      {outcome && (
        <p>
          {outcome instanceof Error ? <CircleAlert /> : <CircleCheck />}
          <Prose text={outcome instanceof Error ? outcome.message : outcome} />
        </p>
      )}
    </div>
  );
}
