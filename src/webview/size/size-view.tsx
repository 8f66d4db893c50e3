import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../bytes/errors';
import type { Progress } from '../../bytes/task';
import { reportAsMarkdown } from '../../size/markdown';
import { summaryOf } from '../../size/outline';
import type { SizeReport } from '../../size/report';
import { Icon, ProgressLine } from '../controls';
import { focusViewIfIdle } from '../hooks';
import { ask, host, JobSlot } from '../host';
import { fileName, generation, runtime, summary } from '../state/file';
import { AdviceSection, FileSection, HeapSection } from './sections';

/** Kept outside the view, so that a look at an instance's bytes does not lose the report or the place in it. */
const known = signal<{ report: SizeReport; runtime: string; generation: number } | undefined>(undefined);
const work = signal<{ progress?: Progress; stopped?: string }>({});
const analysing = new JobSlot();
let scrollTop = 0;

async function analyse(): Promise<void> {
  const wanted = { runtime: runtime.peek(), generation: generation.peek() };
  if (known.peek()?.runtime === wanted.runtime && known.peek()?.generation === wanted.generation) return;
  work.value = {};
  try {
    const report = await analysing.run(
      (job) => ask('size', job, wanted.runtime),
      (progress) => (work.value = { progress }),
    );
    if (report) known.value = { report, ...wanted };
  } catch (error) {
    work.value = { stopped: messageOf(error) };
  }
}

function cancel(): void {
  analysing.cancel();
  work.value = { stopped: 'The analysis was cancelled.' };
}

export function SizeView(): JSX.Element {
  const scroller = useRef<HTMLDivElement>(null);
  const report = known.value?.generation === generation.value ? known.value.report : undefined;
  const { progress, stopped } = work.value;
  useEffect(() => void analyse(), [runtime.value, generation.value]);
  useEffect(focusViewIfIdle, []);
  useLayoutEffect(() => scroller.current?.scrollTo(0, scrollTop), []);
  return (
    <div
      ref={scroller}
      class="size-view"
      role="region"
      aria-label="Size report"
      tabIndex={0}
      onScroll={(event) => (scrollTop = event.currentTarget.scrollTop)}
    >
      {stopped && (
        <p class="placeholder">
          {stopped}{' '}
          <button class="link" onClick={analyse}>
            Try again
          </button>
        </p>
      )}
      {!report &&
        !stopped &&
        (summary.value?.state === 'done' ? (
          <ProgressLine progress={progress} onCancel={cancel} />
        ) : (
          <p class="placeholder">The report follows once the file is indexed.</p>
        ))}
      {report && <Report key={generation.value} report={report} />}
    </div>
  );
}

function Report({ report }: { report: SizeReport }): JSX.Element {
  const [copied, setCopied] = useState(false);
  function copy(): void {
    void host.copy(reportAsMarkdown(report, fileName.value));
    setCopied(true);
    setTimeout(() => setCopied(false), 2000);
  }
  return (
    <article class="report">
      <div class="report-head">
        <div>
          <h2>{report.headline}</h2>
          <p class="quiet">{summaryOf(report).join(' ')}</p>
        </div>
        <button class="secondary" onClick={copy}>
          <Icon name={copied ? 'check' : 'copy'} /> Copy as Markdown
        </button>
      </div>
      <FileSection report={report} />
      {report.heap && <HeapSection heap={report.heap} types={report.types} />}
      <AdviceSection report={report} />
    </article>
  );
}
