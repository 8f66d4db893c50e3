import type { Bytes } from '../../../bytes/bytes';
import { count, hex, plural, shorten, visible } from '../../../bytes/format';
import { scalarText } from '../../../data/text';
import { textDetails } from '../../../decode/fields';
import { primitiveNamed } from '../../../dotnet/primitives';
import { KEYWORD_TYPES } from '../../../dotnet/type-names';
import { numberPart, type Style, textPart } from '../csharp/layout-rules';
import { GUESS_MARK } from '../csharp/source-layout';
import { readNumber } from '../numbers';
import { Counted, shownEnd, terminatorWidth, textEnd } from '../texts';
import type { Column } from './columns';
import { MAX_SAMPLED_ROWS, type Proposal } from './propose';
import type { RowCount } from './row-count';

const MAX_EXAMPLES = 3;
const MAX_EXAMPLE_LENGTH = 24;
/** What a field is called, by its type. */
// prettier-ignore
const FIELD_NAMES: Record<string, string> = {
  string: 'Text', bool: 'Flag', char: 'Letter', float: 'Real', double: 'Real', decimal: 'Amount', DateTime: 'Time', TimeSpan: 'Duration', Guid: 'Id',
};

/** The proposal as a layout, with each column's first values beside it. */
export function proposalSource(bytes: Bytes, proposal: Proposal): string {
  const { rows, columns, count: rowCount, isBigEndian, form } = proposal;
  const examples = examplesOf(bytes, proposal);
  const fields = columns.map(
    (column, i) =>
      `    ${attributeFor(column, form)}public ${column.type} ${FIELD_NAMES[column.type] ?? 'Number'}${i + 1};`,
  );
  const width = Math.max(...fields.map(({ length }) => length));
  const attributes = [isBigEndian && '[BigEndian]', form && `[Form("${form}")]`].filter(Boolean).join(' ');
  return [
    `${GUESS_MARK} by ByteLens. Delete this line once you have checked it.`,
    `// ${startSentence(proposal)}\n// ${endSentence(bytes, proposal)} The types fit the first ${count(Math.min(rows, MAX_SAMPLED_ROWS))} best,`,
    '// but small numbers side by side may really be divided otherwise.',
    ...(rowCount?.type === 'long'
      ? ['// The count could also be an int, and the four zeros after it the start of the first row.']
      : []),
    'using System;',
    'using System.Collections.Generic;',
    '',
    ...(attributes ? [attributes] : []),
    'public class Data',
    '{',
    ...headerOf(bytes, proposal).map((line) => `    ${line}`),
    '}',
    '',
    'public class Row',
    '{',
    ...fields.map((field, i) => `${field.padEnd(width)} // ${examples[i].join(', ')}`),
    '}',
    '',
  ].join('\n');
}

function attributeFor({ type, width, isPadded }: Column, form: string | undefined): string {
  if (isPadded) return `[Count(${width})] `;
  // A string that was found as a column has BinaryWriter's form, whatever form the others have.
  return type === 'string' && width > 0 && form ? '[Form("binarywriter")] ' : '';
}

function startSentence({ start, rows, count: rowCount }: Proposal): string {
  const found = `${plural(rows, 'row')} start at ${hex(start)}`;
  if (!rowCount) return `${found}.`;
  const number = `the number at ${hex(rowCount.offset)}`;
  if (!rowCount.promised) return `${found}, as many as ${number} says.`;
  return `${found}, of the ${count(rowCount.promised)} that ${number} promises: the file seems cut short.`;
}

function endSentence(bytes: Bytes, { end }: Proposal): string {
  return end === bytes.length ? 'They end with the file.' : `They leave ${plural(bytes.length - end, 'byte')} over.`;
}

/** The members of the root class: the header's bytes, and the list of rows. */
function headerOf(bytes: Bytes, { start, end, rows, count: rowCount }: Proposal): string[] {
  const unknown = (name: string, length: number): string[] =>
    length > 0 ? [`[Count(${length})] public byte[] ${name};`] : [];
  const list = 'public List<Row> Rows;';
  if (!rowCount) return [...unknown('Header', start), `[${end === bytes.length ? 'ToEnd' : `Count(${rows})`}] ${list}`];
  const { offset, length, type } = rowCount;
  const between = start - offset - length;
  if (between > 0)
    return [
      ...unknown('Header', offset),
      `public ${type} RowCount;`,
      ...unknown('MoreHeader', between),
      `[Count(nameof(RowCount))] ${list}`,
    ];
  return [...unknown('Header', offset), countAttribute(rowCount) + list];
}

/** For a count that stands right before its list. An int needs none. */
function countAttribute({ type, isSevenBit }: RowCount): string {
  if (isSevenBit) return '[SevenBit] ';
  return type === 'int' ? '' : `[Count(typeof(${type}))] `;
}

/** For each column, its values in the first rows. */
function examplesOf(bytes: Bytes, { start, rows, columns, isBigEndian, form }: Proposal): string[][] {
  const style: Style = { isBigEndian, encoding: 'utf8' };
  let at = start;

  function nextNumber({ type, width }: Column): string {
    const primitive = primitiveNamed(KEYWORD_TYPES.get(type) ?? `System.${type}`) || 'Guid';
    const { value } = readNumber(bytes, numberPart(primitive, style), at);
    at += width;
    // A time is shown without a fraction of a second that is zero.
    return scalarText(value).replace(/\.0{7}/, '');
  }

  function nextText({ width, isPadded }: Column): string {
    const part = textPart(
      { ...style, form: width > 0 ? undefined : form },
      isPadded ? { length: { by: 'number', count: width } } : {},
    );
    const counted = new Counted().read(bytes, part.length, at, 0);
    const end = textEnd(bytes, part, counted);
    at = end + terminatorWidth(part);
    const shown = { offset: counted.start, length: shownEnd(bytes, part, counted.start, end) - counted.start };
    const { value } = textDetails(bytes, shown, part.encoding);
    return `"${shorten(String(value), MAX_EXAMPLE_LENGTH)}"`;
  }

  const examples = columns.map((): string[] => []);
  for (let row = 0; row < Math.min(rows, MAX_EXAMPLES); row++) {
    for (const [i, column] of columns.entries()) {
      const text = column.type === 'string' ? nextText(column) : nextNumber(column);
      // One Guid is long enough for a line.
      if (row === 0 || column.type !== 'Guid') examples[i].push(visible(text));
    }
  }
  return examples;
}
