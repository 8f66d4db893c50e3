import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { count, percent, visible } from '../../bytes/format';
import { Icon } from '../controls';

export interface Column<T> {
  title: string;
  /** A number is aligned right and sorts largest first. */
  value(row: T): string | number;
  show?(row: T): ComponentChildren;
  hint?: string;
}

interface TableProps<T> {
  label: string;
  rows: readonly T[];
  columns: Column<T>[];
  /** The position of the column that the rows are sorted by at first. */
  sortBy: number;
  firstRows?: number;
  /** What a click on the first cell does. */
  onOpen?(row: T): void;
  canOpen?(row: T): boolean;
  fullName?(row: T): string;
  isChosen?(row: T): boolean;
}

const FIRST_ROWS = 10;
const MORE_ROWS = 100;

export function Table<T>({
  label,
  rows,
  columns,
  sortBy,
  firstRows = FIRST_ROWS,
  onOpen,
  canOpen = () => true,
  fullName,
  isChosen,
}: TableProps<T>): JSX.Element {
  const [sort, setSort] = useState({ column: sortBy, reversed: false });
  const [limit, setLimit] = useState(firstRows);
  const isNumeric = (column: Column<T>): boolean => rows.length > 0 && typeof column.value(rows[0]) === 'number';
  const key = columns[sort.column].value;
  const sorted = rows.toSorted((a, b) => {
    const first = key(a);
    const second = key(b);
    const order =
      typeof first === 'number' && typeof second === 'number'
        ? second - first
        : String(first).localeCompare(String(second));
    return sort.reversed ? -order : order;
  });
  function shown(column: Column<T>, row: T): ComponentChildren {
    const value = column.value(row);
    return column.show?.(row) ?? (typeof value === 'number' ? count(value) : value);
  }
  return (
    <div class="table">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column, i) => {
              const descends = isNumeric(column) !== sort.reversed;
              const direction = descends ? 'descending' : 'ascending';
              return (
                <th
                  class={isNumeric(column) ? `number ${column.title.toLowerCase()}` : ''}
                  aria-sort={i === sort.column ? direction : undefined}
                >
                  <button
                    title={column.hint}
                    onClick={() => setSort({ column: i, reversed: i === sort.column && !sort.reversed })}
                  >
                    {column.title}
                    {i === sort.column && <Icon name={descends ? 'chevron-down' : 'chevron-up'} />}
                  </button>
                </th>
              );
            })}
          </tr>
        </thead>
        <tbody>
          {sorted.slice(0, limit).map((row) => (
            <tr class={isChosen?.(row) ? 'chosen' : ''}>
              {columns.map((column, i) => (
                <td class={isNumeric(column) ? 'number' : ''}>
                  {i > 0 || !onOpen || !canOpen(row) ? (
                    shown(column, row)
                  ) : (
                    <button class="link" title={fullName?.(row)} onClick={() => onOpen(row)}>
                      {shown(column, row)}
                    </button>
                  )}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > limit && (
        <button class="link more" onClick={() => setLimit(limit + MORE_ROWS)}>
          Show more ({count(rows.length - limit)} left)
        </button>
      )}
    </div>
  );
}

/** A column that shows a part of a whole as a bar and a percentage. */
export function shareColumn<T>(part: (row: T) => number, whole: number): Column<T> {
  return {
    title: 'Share',
    value: part,
    show: (row) => (
      <span class="share">
        <span class="share-track">
          <span style={{ width: `${whole > 0 ? (100 * part(row)) / whole : 0}%` }} />
        </span>
        {percent(part(row), whole)}
      </span>
    ),
  };
}

export const typeColumn: Column<{ shortName: string }> = { title: 'Type', value: (type) => visible(type.shortName) };
