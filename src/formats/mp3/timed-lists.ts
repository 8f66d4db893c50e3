import { endOf, type Span } from '../../bytes/span';
import { list, object, scalar, STRING_TYPE, text, typeNamed, valueBase } from '../../data/make';
import type { ListValue, Value } from '../../data/value';
import type { Mp3File } from './mp3-file';
import type { TimedLine } from './tag';

type Cell = string | number | undefined;

/** The chapters and the timed lyrics of all tags, each as a table, where there are any. */
export function timedLists(decoding: Mp3File, layer: number): [name: string, value: ListValue][] {
  const { tags, frames } = decoding.frames;
  const secondsOf = ({ time, unit }: TimedLine): number | undefined => {
    if (unit === 'milliseconds') return time / 1000;
    if (frames === 0) return undefined;
    const milliseconds = Math.round(decoding.secondsAt(time) * 1000);
    return milliseconds / 1000;
  };
  const chapters = tableOf(
    layer,
    'chapter',
    tags.chapters.toSorted((a, b) => a.startMs - b.startMs),
    {
      id: ({ id }) => id,
      start: ({ startMs }) => startMs / 1000,
      end: ({ endMs }) => endMs / 1000,
      title: ({ title }) => title,
      url: ({ url }) => url,
    },
  );
  const lyrics = tableOf(layer, 'line', tags.lyrics, {
    seconds: secondsOf,
    text: (line) => line.text,
    language: ({ language }) => language,
  });
  return Object.entries({ chapters, lyrics }).filter(([, { count }]) => count > 0);
}

function tableOf<T extends Span>(
  layer: number,
  rowType: string,
  rows: T[],
  cells: Record<string, (row: T) => Cell>,
): ListValue {
  const columns = Object.keys(cells);
  const start = rows.reduce((first, { offset }) => Math.min(first, offset), rows.at(0)?.offset ?? 0);
  const end = rows.reduce((last, row) => Math.max(last, endOf(row)), start);
  const at = (i: number): Value => {
    const place = { layer, offset: rows[i].offset, length: rows[i].length };
    return object(valueBase(place, typeNamed(rowType)), columns, (column) => {
      const cell = cells[columns[column]](rows[i]);
      if (typeof cell === 'string') return text(valueBase(place, STRING_TYPE), cell);
      return scalar(valueBase(place), cell ?? null, cell === undefined ? 'null' : 'float');
    });
  };
  const head = valueBase({ layer, offset: start, length: end - start }, typeNamed(`${rowType}[]`));
  return { ...list(head, rows.length, at), columns, isDerived: true };
}
