import type { JSX } from 'preact';
import { visible } from '../../bytes/format';
import { type Growth, type GrowthRow, signed } from '../../size/growth';
import { Icon } from '../controls';
import { stopComparing } from '../state/size';
import { listInstances } from './links';
import { Section } from './section';
import { type Column, Table } from './table';

function change(title: string, key: keyof GrowthRow['after']): Column<GrowthRow> {
  const value = ({ before, after }: GrowthRow): number => after[key] - before[key];
  return { title, value, show: (row) => signed(value(row)) };
}

function columns(title: string): Column<GrowthRow>[] {
  return [
    { title, value: (row) => visible(row.name) },
    change('Count', 'count'),
    { title: 'Before', value: (row) => row.before.bytes },
    { title: 'After', value: (row) => row.after.bytes },
    change('File', 'bytes'),
  ];
}

const LINKS = {
  fullName: (row: GrowthRow): string => visible(row.name),
  canOpen: (row: GrowthRow): boolean => row.subject !== undefined,
  onOpen: (row: GrowthRow): void => listInstances(row.name, row.subject),
};

export function GrowthSection({ growth: { headline, warnings, types, members } }: { growth: Growth }): JSX.Element {
  return (
    <Section id="growth">
      <p class="answer">
        {visible(headline)}{' '}
        <button class="link" onClick={stopComparing}>
          Stop comparing
        </button>
      </p>
      {warnings.map((warning) => (
        <p class="warning">
          <Icon name="warning" /> {visible(warning)}
        </p>
      ))}
      {types.length > 0 && (
        <Table
          label="Growth by type"
          rows={types}
          sortBy={4}
          columns={[...columns('Type'), change('Heap', 'heapBytes')]}
          {...LINKS}
        />
      )}
      {members.length > 0 && (
        <Table label="Growth by member" rows={members} sortBy={4} columns={columns('Member')} {...LINKS} />
      )}
      {types.length + members.length === 0 && <p class="quiet">No type or member differs in size.</p>}
    </Section>
  );
}
