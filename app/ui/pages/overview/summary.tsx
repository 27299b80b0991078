import { Download, Printer } from 'lucide-react';
import { type ReactNode, useLayoutEffect } from 'react';
import { useApi } from '../../api.ts';
import { Loaded } from '../../parts/states.tsx';
import '../../styles/summary.css';

/** The very sheet that `lakeproof summary` writes. */
export function SummaryPage(): ReactNode {
  return (
    <Loaded query={useApi('/migrations/:name/summary/sheet')}>
      {({ markup, style, file }) => (
        <>
          <div className="row sheet-actions">
            <button type="button" className="button" onClick={() => print()}>
              <Printer /> Print
            </button>
            <button type="button" className="button" onClick={() => save(file)}>
              <Download /> Download
            </button>
          </div>
          <Paper markup={markup} style={style} />
        </>
      )}
    </Loaded>
  );
}

function Paper({ markup, style }: { markup: string; style: string }): ReactNode {
  // The server's content policy allows no style element.
  useLayoutEffect(() => {
    const rules = new CSSStyleSheet();
    rules.replaceSync(style);
    document.adoptedStyleSheets = [rules];
    return () => {
      document.adoptedStyleSheets = [];
    };
  }, [style]);
  return (
    <section
      className="paper"
      aria-label="The summary"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: on a narrow screen it scrolls, by keyboard too
      tabIndex={0}
      // biome-ignore lint/security/noDangerouslySetInnerHtml: the server has escaped every text in it
      dangerouslySetInnerHTML={{ __html: markup }}
    />
  );
}

function save({ name, content }: { name: string; content: string }): void {
  const link = document.createElement('a');
  link.download = name;
  link.href = URL.createObjectURL(new Blob([content], { type: 'text/html' }));
  link.click();
  URL.revokeObjectURL(link.href);
}
