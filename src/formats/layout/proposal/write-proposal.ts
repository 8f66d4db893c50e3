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
import { type Proposal, ROWS_TYPED } from './propose';

const EXAMPLES = 3;
// prettier-ignore
const NAMES: Record<string, string> = {
  string: 'Text', bool: 'Flag', char: 'Letter', float: 'Real', double: 'Real', decimal: 'Amount', DateTime: 'Time', TimeSpan: 'Duration', Guid: 'Id',
};

/** The proposal as a layout, with each column's first values beside it. */
export function proposalSource(bytes: Bytes, proposal: Proposal): string {
  const { start, end, rows, columns, count: counted, isBigEndian, form } = proposal;
  const examples = examplesOf(bytes, proposal);
  const fields = columns.map(({ type, width, isPadded }, i) => {
    const attribute = isPadded
      ? `[Count(${width})] `
      : type === 'string' && width > 0 && form
        ? '[Form("binarywriter")] '
        : '';
    return `    ${attribute}public ${type} ${NAMES[type] ?? 'Number'}${i + 1};`;
  });
  const width = Math.max(...fields.map(({ length }) => length));
  const evidence = [
    `${plural(rows, 'row')} start at ${hex(start)}`,
    counted &&
      (counted.promised
        ? `, of the ${count(counted.promised)} that the number at ${hex(counted.offset)} promises: the file seems cut short`
        : `, as many as the number at ${hex(counted.offset)} says`),
    end === bytes.length
      ? '.\n// They end with the file.'
      : `.\n// They leave ${plural(bytes.length - end, 'byte')} over.`,
  ];
  const attributes = [isBigEndian && '[BigEndian]', form && `[Form("${form}")]`].filter(Boolean).join(' ');
  return [
    `${GUESS_MARK} by ByteLens. Delete this line once you have checked it.`,
    `// ${evidence.filter(Boolean).join('')} The types fit the first ${count(Math.min(rows, ROWS_TYPED))} best,`,
    '// but small numbers side by side may really be divided otherwise.',
    ...(counted?.type === 'long'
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

function headerOf(bytes: Bytes, { start, end, rows, count: counted }: Proposal): string[] {
  const unknown = (name: string, length: number): string[] =>
    length > 0 ? [`[Count(${length})] public byte[] ${name};`] : [];
  const list = 'public List<Row> Rows;';
  if (!counted) return [...unknown('Header', start), `[${end === bytes.length ? 'ToEnd' : `Count(${rows})`}] ${list}`];
  const { offset, length, type, isSevenBit } = counted;
  const between = start - offset - length;
  if (between > 0)
    return [
      ...unknown('Header', offset),
      `public ${type} RowCount;`,
      ...unknown('MoreHeader', between),
      `[Count(nameof(RowCount))] ${list}`,
    ];
  return [
    ...unknown('Header', offset),
    `${isSevenBit ? '[SevenBit] ' : type === 'int' ? '' : `[Count(typeof(${type}))] `}${list}`,
  ];
}

function examplesOf(bytes: Bytes, { start, rows, columns, isBigEndian, form }: Proposal): string[][] {
  const style: Style = { isBigEndian, encoding: 'utf8' };
  let at = start;
  function next({ type, width, isPadded }: Column): string {
    const offset = at;
    at += width;
    if (type !== 'string')
      return scalarText(
        readNumber(
          bytes,
          numberPart(primitiveNamed(KEYWORD_TYPES.get(type) ?? `System.${type}`) || 'Guid', style),
          offset,
        ).value,
      ).replace(/\.0{7}/, '');
    const part = textPart(
      { ...style, form: width > 0 ? undefined : form },
      isPadded ? { length: { by: 'number', count: width } } : {},
    );
    const counted = new Counted().read(bytes, part.length, offset, 0);
    const end = textEnd(bytes, part, counted);
    at = end + terminatorWidth(part);
    const { value } = textDetails(
      bytes,
      { offset: counted.start, length: shownEnd(bytes, part, counted.start, end) - counted.start },
      part.encoding,
    );
    return `"${shorten(String(value), 24)}"`;
  }
  const table = Array.from({ length: Math.min(rows, EXAMPLES) }, () => columns.map(next));
  return columns.map(({ type }, i) => table.slice(0, type === 'Guid' ? 1 : EXAMPLES).map((row) => visible(row[i])));
}
