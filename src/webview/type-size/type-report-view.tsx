import type { JSX } from 'preact';
import { byteSize, visible } from '../../bytes/format';
import { blocksAsMarkdown } from '../../size/markdown';
import { mainType, typeOutline, UNMEASURED_RUNTIMES } from '../../size/of-type/type-outline';
import type { TypeReport } from '../../size/of-type/type-report';
import { AdviceSection, BestAdvice } from '../size/advice-section';
import { CopyButton } from '../size/copy-button';
import { HeapSection } from '../size/heap-section';
import { goToSection, Section, type SectionId, Sentences } from '../size/section';
import { shareColumn, Table, typeColumn } from '../size/table';
import { change, host } from './state';

const SECTION_LINKS: [SectionId, string][] = [
  ['heap', 'In memory'],
  ['runtimes', 'Each runtime'],
  ['written', 'In a file'],
  ['advice', 'All advice'],
];

export function TypeReportView({ report }: { report: TypeReport }): JSX.Element {
  const { heap, types, runtimes, fileBytes, isIncomplete } = report;
  return (
    <article class="report">
      <h2 aria-live="polite">{visible(report.headline)}</h2>
      <p class="quiet">{visible(report.assumed.join(' '))}</p>
      <BestAdvice advice={report.advice} />
      <div class="report-links">
        <nav aria-label="Sections">
          {SECTION_LINKS.filter(([id]) => id !== 'advice' || !isIncomplete).map(([id, name]) => (
            <button class="link" onClick={() => goToSection(id)}>
              {name}
            </button>
          ))}
        </nav>
        <CopyButton
          onCopy={() => {
            void host.copy(blocksAsMarkdown(report.type, typeOutline(report)));
          }}
        />
      </div>
      <HeapSection
        heap={heap}
        types={types.filter((type) => type.heapBytes > 0 || type.layout)}
        first={mainType(types)}
        onRuntime={(runtime) => change({ runtime })}
      >
        {report.steps.length > 0 && (
          <>
            <h4>As it grows</h4>
            <Sentences items={report.steps} />
          </>
        )}
      </HeapSection>
      <Section id="runtimes">
        <Table<TypeReport['runtimes'][number]>
          label="Heap by runtime"
          rows={runtimes}
          sortBy={0}
          firstRows={runtimes.length}
          columns={[
            { title: 'Runtime', value: ({ title }) => title },
            { title: 'Heap', value: (runtime) => runtime.heapBytes },
          ]}
          isChosen={({ name }) => name === heap.runtime}
          onOpen={({ name }) => change({ runtime: name })}
        />
        <p class="quiet footnote">{UNMEASURED_RUNTIMES}</p>
      </Section>
      <Section id="written">
        <p class="answer">
          About <strong>{byteSize(fileBytes)}</strong>
        </p>
        <Sentences items={report.findings} />
        <Table<TypeReport['types'][number]>
          label="Bytes by type"
          rows={types.filter((type) => type.bytes > 0)}
          sortBy={1}
          columns={[
            typeColumn,
            { title: 'Bytes', value: (type) => type.bytes },
            shareColumn((type) => type.bytes, fileBytes),
          ]}
        />
      </Section>
      {!isIncomplete && <AdviceSection report={report} />}
    </article>
  );
}
