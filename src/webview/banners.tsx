import type { ComponentChildren, JSX } from 'preact';
import { ENCODING_NAMES } from '../bytes/encodings';
import type { Summary } from '../document/types';
import { UNKNOWN_TITLE } from '../formats/verdicts';
import { AudioSummary } from './audio-summary';
import { Icon, IconButton, ProgressLine } from './controls';
import { ask, host } from './host';
import { attempt, failure, preferences, tab } from './state/file';

/** A smaller file is indexed too quickly for a progress bar to be of use. */
const MIN_BYTES_FOR_PROGRESS = 1e6;

function Banner({
  icon,
  action,
  onAction,
  offersLayout,
  children,
}: {
  icon: string;
  action: string;
  onAction: () => void;
  /** Adds a "Propose a layout" button. */
  offersLayout?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class={`banner ${icon}`} role={icon === 'error' ? 'alert' : undefined}>
      <Icon name={icon} />
      <span class="banner-text">{children}</span>
      <button class="secondary" onClick={onAction}>
        {action}
      </button>
      {offersLayout && (
        <button
          class="secondary"
          onClick={() => {
            void host.proposeLayout();
          }}
        >
          Propose a layout
        </button>
      )}
    </div>
  );
}

export function WelcomeBanner(): JSX.Element | null {
  if (!preferences.value.showsWelcome) return null;
  return (
    <div class="welcome">
      <span>
        New to ByteLens?{' '}
        <button
          class="link"
          onClick={() => {
            void host.endWelcome(true);
          }}
        >
          Open the walkthrough
        </button>
      </span>
      <IconButton
        icon="close"
        label="Dismiss"
        onClick={() => {
          void host.endWelcome(false);
        }}
      />
    </div>
  );
}

export function FailureBanner(): JSX.Element | null {
  if (!failure.value) return null;
  const { message, isPassing } = failure.value;
  return (
    <Banner
      icon={isPassing ? 'watch' : 'error'}
      action="Retry"
      onAction={() => {
        void host.retry();
      }}
    >
      {isPassing
        ? 'Another program is working on this file. It is shown afresh as soon as that program lets go.'
        : message}
    </Banner>
  );
}

/** What stands between the header and the tree: progress, or what there is to say about the format. */
export function FormatBanner({ summary }: { summary: Summary }): JSX.Element | null {
  const { state, progress, facts, layers, problems, guess, suggestedForm, suggestedCodePage } = summary;
  const setIndexing = (running: boolean) => () => attempt(ask('setIndexing', running));
  const decodeAs = (): void => {
    void host.command('decodeAs');
  };
  if (failure.value || (state === 'done' && tab.value === 'size')) return null;
  if (state === 'reading')
    return progress && layers[0].length > MIN_BYTES_FOR_PROGRESS ? (
      <ProgressLine progress={progress} onCancel={setIndexing(false)} />
    ) : null;
  if (state === 'paused')
    return (
      <Banner icon="debug-pause" action="Resume" onAction={setIndexing(true)}>
        Indexing was cancelled. What was read until then is shown.
      </Banner>
    );
  if (summary.audioCaptions)
    return (
      <>
        <AudioSummary captions={summary.audioCaptions} />
        {suggestedCodePage && (
          <Banner
            icon="info"
            action={`Read it as ${ENCODING_NAMES[suggestedCodePage]}`}
            onAction={() => {
              void host.chooseCodePage(suggestedCodePage);
            }}
          >
            The text of the tags looks garbled. Other code pages are under Decode as…
          </Banner>
        )}
      </>
    );
  if (summary.showsOnly === 'text' && layers.length === 1) {
    return (
      <Banner
        icon="info"
        action="Open in the text editor"
        onAction={() => {
          void host.openAsText();
        }}
      >
        This file is plain text, in {summary.textEncoding}.
      </Banner>
    );
  }
  if (summary.adjustableBy === 'layout')
    return (
      <Banner
        icon="symbol-structure"
        action="Edit the layout"
        onAction={() => {
          void host.editLayout();
        }}
      >
        {facts.map(([label, value]) => `${label}: ${value}.`).join(' ')}
      </Banner>
    );
  if (summary.adjustableBy === 'form')
    return (
      <Banner
        icon="symbol-string"
        offersLayout
        action="Choose a form…"
        onAction={() => {
          void host.chooseForm();
        }}
      >
        {facts.map(([label, value]) => `${label}: ${value}.`).join(' ')} {guess?.reason}
      </Banner>
    );
  if (summary.showsOnly !== 'bytes' || layers[0].length === 0) return null;
  const note = facts.map(([, value]) => value).join(' ');
  if (suggestedForm)
    return (
      <Banner
        icon="info"
        offersLayout
        action="Show those strings"
        onAction={() => {
          void host.chooseForm(suggestedForm);
        }}
      >
        ByteLens does not know this format. {note}
      </Banner>
    );
  const problem = problems.find(({ layer }) => layer === layers.length - 1)?.message;
  return (
    <Banner icon="info" offersLayout={summary.title === UNKNOWN_TITLE} action="Decode as…" onAction={decodeAs}>
      {guess?.reason ??
        (note ||
          `${problem ?? 'ByteLens does not know this format.'} Click a byte to read it as a number, a time or text.`)}
    </Banner>
  );
}
