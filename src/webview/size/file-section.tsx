import type { JSX } from 'preact';
import { count, percent, quote, visible } from '../../bytes/format';
import { average } from '../../size/outline';
import type { Holder, MemberRow, SizeReport, TypeRow } from '../../size/report';
import { listInstances, openPlace } from './links';
import { Section, Sentences } from './section';
import { type Column, shareColumn, Table, typeColumn } from './table';
import { TreemapView } from './treemap-view';

/** How much of a repeated string is shown in its row, and in the title of the list of its copies. */
const MAX_ROW_CHARACTERS = 100;
const MAX_TITLE_CHARACTERS = 40;

function sizeColumns<T extends TypeRow | MemberRow>(total: number): Column<T>[] {
  return [
    { title: 'Count', value: (row) => row.count },
    { title: 'Bytes', value: (row) => row.bytes },
    { title: 'Average', value: (row) => row.bytes / row.count, show: (row) => average(row.bytes, row.count) },
    shareColumn((row) => row.bytes, total),
  ];
}

export function FileSection({ report }: { report: SizeReport }): JSX.Element {
  const { bytes, types, members, holders, duplicateStrings, findings } = report;
  const parts = report.parts
    .map((part, number) => ({ ...part, colour: `part-${part.role} nth-${number}` }))
    .filter((part) => part.bytes > 0);
  return (
    <Section id="file">
      <div class="stack" aria-hidden="true">
        {parts.map((part) => (
          <span class={part.colour} style={{ flexGrow: (part.bytes / bytes) * 100 }} title={part.name} />
        ))}
      </div>
      <ul class="parts">
        {parts.map((part) => (
          <li>
            <span class={`swatch ${part.colour}`} />
            {part.name} <strong>{count(part.bytes)}</strong> <span class="quiet">{percent(part.bytes, bytes)}</span>
            {part.meaning && <p class="quiet">{part.meaning}</p>}
          </li>
        ))}
      </ul>
      {report.measures.length > 0 && bytes > 0 && <TreemapView report={report} />}
      {types.length > 0 && (
        <>
          {holders.length > 0 && (
            <Table<Holder>
              label="Largest holders"
              rows={holders}
              sortBy={2}
              columns={[
                { title: 'Path from the root', value: (holder) => visible(holder.path) },
                { title: 'Type', value: (holder) => visible(holder.type) },
                { title: 'Retained', value: (holder) => holder.retainedBytes },
                shareColumn((holder) => holder.retainedBytes, bytes),
              ]}
              fullName={(holder) => visible(holder.path)}
              onOpen={(holder) => openPlace(holder.place)}
            />
          )}
          <h4>
            By type <span class="quiet">Each type's own bytes, without the objects and strings inside them.</span>
          </h4>
          <Table<TypeRow>
            label="Bytes by type"
            rows={types}
            sortBy={2}
            columns={[
              typeColumn,
              ...sizeColumns<TypeRow>(bytes),
              {
                title: 'Retained',
                value: (type) => type.retainedBytes,
                hint: 'What would leave the file with every instance',
              },
            ]}
            fullName={(type) => visible(type.name)}
            onOpen={(type) => listInstances(type.shortName, type.subject)}
          />
        </>
      )}
      {members.length > 0 && (
        <>
          <h4>
            By member <span class="quiet">With all that only this member holds.</span>
          </h4>
          <Table
            label="Bytes by member"
            rows={members}
            sortBy={2}
            columns={[{ title: 'Member', value: (member) => visible(member.name) }, ...sizeColumns<MemberRow>(bytes)]}
            fullName={(member) => visible(member.name)}
            onOpen={(member) => listInstances(member.name, member.subject)}
          />
        </>
      )}
      {report.measures.includes('heap') && <h4>Stored once, and stored again</h4>}
      {findings.length > 0 && <Sentences items={findings} />}
      {duplicateStrings.length > 0 && (
        <Table
          label="Repeated strings"
          rows={duplicateStrings}
          sortBy={2}
          columns={[
            { title: 'Repeated string', value: (string) => quote(string.text, MAX_ROW_CHARACTERS) },
            { title: 'Stored', value: (string) => string.count },
            { title: 'Wasted', value: (string) => string.wastedBytes },
          ]}
          onOpen={(string) => listInstances(quote(string.text, MAX_TITLE_CHARACTERS), string.subject)}
        />
      )}
    </Section>
  );
}
