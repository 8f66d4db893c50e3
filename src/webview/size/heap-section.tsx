import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { byteSize, count, visible } from '../../bytes/format';
import { RUNTIMES } from '../../dotnet/heap/runtimes';
import { shortTypeName } from '../../dotnet/type-names';
import type { HeapReport, HeapRow } from '../../size/report';
import { Icon } from '../controls';
import { LayoutDiagram } from './layout-diagram';
import { Section } from './section';
import { shareColumn, Table, typeColumn } from './table';

const CAVEATS_SHOWN = 20;

interface HeapProps<Row> {
  heap: HeapReport;
  types: Row[];
  /** The type whose layout is shown first; by default the largest. */
  first?: Row;
  onRuntime(name: string): void;
  /** Gives what lists a type's instances, where they can be listed. */
  listerOf?(type: Row): (() => void) | undefined;
  children?: ComponentChildren;
}

export function HeapSection<Row extends HeapRow>({
  heap,
  types,
  first,
  onRuntime,
  listerOf,
  children,
}: HeapProps<Row>): JSX.Element {
  const [chosenName, setChosenName] = useState<string>();
  const largestFirst = types.toSorted((a, b) => b.heapBytes - a.heapBytes);
  const chosen =
    types.find((type) => type.name === chosenName) ??
    first ??
    largestFirst.find((type) => type.layout) ??
    largestFirst.at(0);
  return (
    <Section id="heap">
      <p class="answer">
        About <strong>{byteSize(heap.bytes)}</strong> on{' '}
        <select aria-label="Runtime" value={heap.runtime} onChange={(event) => onRuntime(event.currentTarget.value)}>
          {RUNTIMES.map(({ name, title }) => (
            <option value={name}>{title}</option>
          ))}
        </select>
      </p>
      {heap.warnings.map((warning) => (
        <p class="warning">
          <Icon name="warning" /> {visible(warning)}
        </p>
      ))}
      {heap.caveats.slice(0, CAVEATS_SHOWN).map(({ type, message }) => (
        <p class="warning">
          <Icon name="question" />
          <span>
            <strong>{visible(shortTypeName(type))}</strong> {message}
          </span>
        </p>
      ))}
      {heap.caveats.length > CAVEATS_SHOWN && (
        <p class="warning">And {count(heap.caveats.length - CAVEATS_SHOWN)} more types.</p>
      )}
      <div class="heap-detail">
        <Table<Row>
          label="Heap by type"
          rows={types}
          sortBy={2}
          columns={[
            typeColumn,
            { title: 'Count', value: (type) => type.count },
            {
              title: 'Heap',
              value: (type) => type.heapBytes,
              hint: 'A struct counts in its holder, and a collection with its buckets and entries',
            },
            shareColumn((type) => type.heapBytes, heap.bytes),
          ]}
          fullName={(type) => `Show the layout of ${visible(type.name)}`}
          isChosen={(type) => type === chosen}
          onOpen={(type) => setChosenName(type.name)}
        />
        {chosen && <LayoutDiagram type={chosen} onOpen={listerOf?.(chosen)} />}
      </div>
      {children}
    </Section>
  );
}
