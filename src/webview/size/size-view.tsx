import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { visible } from '../../bytes/format';
import { reportAsMarkdown } from '../../size/markdown';
import { heapNote, summaryOf } from '../../size/outline';
import type { SizeReport } from '../../size/report';
import { Icon, ProgressLine } from '../controls';
import { focusViewIfIdle } from '../focus';
import { host } from '../host';
import { attempt, fileName, generation, runtime, summary } from '../state/file';
import { analyse, compareSizes, growth, reportWork, sizeReport } from '../state/size';
import { AdviceSection, BestAdvice } from './advice-section';
import { CopyButton } from './copy-button';
import { FileSection } from './file-section';
import { FormatsSection } from './formats-section';
import { GrowthSection } from './growth-section';
import { HeapSection } from './heap-section';
import { listInstances } from './links';
import { goToSection, type SectionId } from './section';

const SECTION_LINKS: [SectionId, string][] = [
  ['file', 'Where the bytes go'],
  ['heap', 'In memory'],
  ['advice', 'All advice'],
  ['formats', 'Other formats'],
];

/** Kept outside the view, so that a look at an instance's bytes does not lose the place. */
let scrollTop = 0;

export function SizeView(): JSX.Element {
  const scroller = useRef<HTMLDivElement>(null);
  const report = sizeReport.value;
  const { progress, stopped } = reportWork.state.value;
  useEffect(() => {
    void analyse();
  }, [runtime.value, generation.value]);
  useEffect(focusViewIfIdle, []);
  useLayoutEffect(() => scroller.current?.scrollTo(0, scrollTop), []);
  return (
    <div
      ref={scroller}
      class="size-view"
      role="region"
      aria-label="Size report"
      tabIndex={0}
      onScroll={(event) => {
        scrollTop = event.currentTarget.scrollTop;
      }}
    >
      {stopped && (
        <p class="placeholder">
          {stopped}{' '}
          <button
            class="link"
            onClick={() => {
              void analyse();
            }}
          >
            Try again
          </button>
        </p>
      )}
      {!report &&
        !stopped &&
        (summary.value?.state === 'done' ? (
          <ProgressLine progress={progress} onCancel={() => reportWork.cancel()} />
        ) : (
          <p class="placeholder">The report follows once the file is indexed.</p>
        ))}
      {report && <Report key={generation.value} report={report} />}
    </div>
  );
}

function Report({ report }: { report: SizeReport }): JSX.Element {
  function copyReport(): void {
    void host.copy(reportAsMarkdown(report, fileName.value, growth.value));
  }
  return (
    <article class="report">
      <h2>{report.headline}</h2>
      <p class="quiet">{visible(summaryOf(report).join(' '))}</p>
      <BestAdvice {...report} />
      <div class="report-links">
        <nav aria-label="Sections">
          {SECTION_LINKS.filter(([id]) => report.heap || id === 'file' || id === 'advice').map(([id, name]) => (
            <button class="link" onClick={() => goToSection(id)}>
              {name}
            </button>
          ))}
        </nav>
        <button class="secondary" onClick={() => attempt(compareSizes())}>
          <Icon name="diff" /> Compare with an earlier file…
        </button>
        <CopyButton onCopy={copyReport} />
      </div>
      {growth.value && <GrowthSection growth={growth.value} />}
      <FileSection report={report} />
      {report.heap && (
        <HeapSection
          heap={report.heap}
          types={report.types}
          onRuntime={(name) => {
            runtime.value = name;
          }}
          listerOf={({ shortName, subject }) => subject && (() => listInstances(shortName, subject))}
        >
          <p class="quiet footnote">{heapNote(report.heap)}</p>
        </HeapSection>
      )}
      <AdviceSection report={report} />
      {report.heap && <FormatsSection report={report} />}
    </article>
  );
}
