import { Check, Copy } from 'lucide-react';
import { Fragment, type ReactNode, useState } from 'react';
import { momentText, relativeText } from '../format.ts';
import { Visible } from './value.tsx';

/** A message of the server, whose `backticks` mark names and options. */
export function Prose({ text }: { text: string }): ReactNode {
  const parts = [...text.matchAll(/`([^`]+)`|[^`]+|`/g)];
  return (
    <span>
      {parts.map(({ 0: whole, 1: code, index }) => (
        <Fragment key={index}>{code === undefined ? whole : <code>{code}</code>}</Fragment>
      ))}
    </span>
  );
}

/** The id of a table or column, with its last part stressed. */
export function Name({ id }: { id: string }): ReactNode {
  const last = id.lastIndexOf('.') + 1;
  return (
    <span className="name">
      <span className="qualifier">
        <Visible text={id.slice(0, last)} />
      </span>
      <wbr />
      <Visible text={id.slice(last)} />
    </span>
  );
}

export function When({ at }: { at: number | string }): ReactNode {
  return (
    <time dateTime={new Date(at).toISOString()} title={momentText(at)}>
      {relativeText(at)}
    </time>
  );
}

export function Signed({ verb, person, at }: { verb: string; person: string; at: number | string }): ReactNode {
  return (
    <span className="muted">
      {verb} by <strong>{person}</strong> <When at={at} />
    </span>
  );
}

export function CodeBlock({ text, label }: { text: string; label: string }): ReactNode {
  const [isCopied, setCopied] = useState(false);
  const copy = (): Promise<void> => navigator.clipboard.writeText(text).then(() => setCopied(true));
  return (
    <div className="code-block">
      <pre>{text}</pre>
      {isSecureContext && (
        <button type="button" className="icon-button" onClick={copy} aria-label={`Copy ${label}`} title="Copy">
          {isCopied ? <Check /> : <Copy />}
        </button>
      )}
    </div>
  );
}
