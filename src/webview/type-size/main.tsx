import { type JSX, render } from 'preact';
import { useRef } from 'preact/hooks';
import { visible } from '../../bytes/format';
import type { Assumptions } from '../../size/of-type/sample';
import { Icon } from '../controls';
import { answer, asked, change, host, lookUp } from './state';
import { TypeReportView } from './type-report-view';

const TYPING_MS = 400;
const FIELDS: [key: keyof Assumptions, label: string, hint: string][] = [
  ['count', 'Count', 'The items of the type itself, if it is an array or a collection'],
  ['items', 'Inner items', 'The items of each array and collection that it holds'],
  ['length', 'String length', 'The characters of each string'],
];

function Question(): JSX.Element {
  const typing = useRef<number>();
  const uses = answer.value.report?.uses;
  function askAbout(type: string, delay = 0): void {
    change({ type });
    clearTimeout(typing.current);
    typing.current = window.setTimeout(() => {
      void lookUp();
    }, delay);
  }
  function askAboutMany(): void {
    if (asked.value.count === '1') change({ count: '1,000,000' });
    askAbout(`List<${asked.value.type}>`);
  }
  return (
    <header class="question">
      <label class="question-type">
        Type
        <input
          type="text"
          spellcheck={false}
          value={asked.value.type}
          onInput={({ currentTarget }) => askAbout(currentTarget.value, TYPING_MS)}
        />
      </label>
      {FIELDS.map(([key, label, hint]) =>
        key === 'count' && uses?.count === false ? (
          <button class="secondary" onClick={askAboutMany}>
            A list of them
          </button>
        ) : (
          <label title={hint}>
            {label}
            <input
              type="text"
              inputMode="numeric"
              disabled={uses?.[key] === false}
              value={asked.value[key]}
              onInput={({ currentTarget }) => change({ [key]: currentTarget.value })}
            />
          </label>
        ),
      )}
    </header>
  );
}

function App(): JSX.Element {
  const { report, failure } = answer.value;
  return (
    <>
      <Question />
      <main>
        <h1 class="unseen">The size of a type</h1>
        {failure && (
          <p class="banner warning" role="alert">
            <Icon name="warning" /> <span class="banner-text">{visible(failure)}</span>
          </p>
        )}
        <div class="size-view" role="region" aria-label="Size report" tabIndex={0}>
          {report ? <TypeReportView report={report} /> : !failure && <p class="placeholder">Reading the source…</p>}
        </div>
      </main>
    </>
  );
}

const root = document.createElement('div');
root.className = 'app';
document.body.appendChild(root);
render(<App />, root);
void host.ready().then((type) => {
  if (!asked.value.type) change({ type });
  return lookUp();
});
