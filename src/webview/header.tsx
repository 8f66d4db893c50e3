import type { JSX } from 'preact';
import { byteSize, plural } from '../bytes/format';
import { hasError } from '../decode/problems';
import type { Summary } from '../document/types';
import { allClear, guessLabel } from '../formats/verdicts';
import { Icon } from './controls';
import { FindBox } from './find-box';
import { host } from './host';
import { tab } from './state/file';
import { closePanel, panel, showProblems } from './state/results';
import type { Tab } from './state/saved';
import { layer, showLayer } from './state/selection';
import { chooseView, offeredTabs } from './state/views';

export function Header({ summary }: { summary: Summary }): JSX.Element {
  return (
    <header class="header">
      <div class="identity">
        <LayerChain summary={summary} />
        {summary.isChosen && (
          <button
            class="link"
            title="Decode as…"
            onClick={() => {
              void host.command('decodeAs');
            }}
          >
            (your choice)
          </button>
        )}
        <span class="quiet" title={plural(summary.layers[0].length, 'byte')}>
          {byteSize(summary.layers[0].length)}
        </span>
        {summary.guess && (
          <span class="guess" title={summary.guess.reason}>
            <Icon name="question" /> {guessLabel(summary.guess)}
          </span>
        )}
        <ProblemCount summary={summary} />
      </div>
      <Tabs />
      <FindBox />
    </header>
  );
}

function LayerChain({ summary: { layers, container } }: { summary: Summary }): JSX.Element {
  const nameOf = (number: number): string =>
    (number === layers.length - 1 && container ? `${container} › ` : '') + layers[number].name;
  if (layers.length === 1) return <h1>{nameOf(0)}</h1>;
  return (
    <h1 class="chain">
      {layers.map(({ length }, number) => (
        <>
          {number > 0 && <Icon name="chevron-right" />}
          <button
            aria-pressed={number === layer.value}
            title={`Show the ${plural(length, 'byte')} of this layer`}
            onClick={() => showLayer(number)}
          >
            {nameOf(number)}
          </button>
        </>
      ))}
    </h1>
  );
}

function ProblemCount({ summary: { problems, state, showsOnly, guess } }: { summary: Summary }): JSX.Element | null {
  const verdict = state === 'done' ? allClear({ showsOnly, guess }) : undefined;
  if (problems.length === 0) return verdict ? <span class="quiet">{verdict}</span> : null;
  const severity = hasError(problems) ? 'error' : 'warning';
  const isOpen = panel.value?.kind === 'problems';
  return (
    <button class={`problem-count ${severity}`} aria-expanded={isOpen} onClick={isOpen ? closePanel : showProblems}>
      <Icon name={severity} /> {plural(problems.length, 'problem')}
    </button>
  );
}

const TAB_NAMES: Record<Tab, string> = { objects: 'Objects', table: 'Table', records: 'Records', size: 'Size' };

function Tabs(): JSX.Element {
  const offered = offeredTabs.value;

  function onKeyDown({ key, currentTarget }: JSX.TargetedKeyboardEvent<HTMLDivElement>): void {
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    const next = (offered.indexOf(tab.value) + (key === 'ArrowLeft' ? offered.length - 1 : 1)) % offered.length;
    chooseView(offered[next]);
    currentTarget.querySelectorAll('button')[next].focus();
  }

  return (
    <div class="tabs" role="tablist" aria-label="View" onKeyDown={onKeyDown}>
      {offered.map((id) => (
        <button
          key={id}
          role="tab"
          aria-selected={tab.value === id}
          tabIndex={tab.value === id ? 0 : -1}
          onClick={() => chooseView(id)}
        >
          {TAB_NAMES[id]}
        </button>
      ))}
    </div>
  );
}
