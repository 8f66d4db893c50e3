import { byteSize, count, percent } from '../bytes/format';
import type { SizeReport } from './report';

/** A type or a member in two files. */
export interface GrowthRow {
  name: string;
  before: Amount;
  after: Amount;
}

interface Amount {
  count: number;
  bytes: number;
  heapBytes: number;
}

/** What changed between two files, the largest change first. */
export interface Growth {
  headline: string;
  types: GrowthRow[];
  members: GrowthRow[];
}

export function signed(amount: number, show: (size: number) => string = count): string {
  return `${amount > 0 ? '+' : amount < 0 ? '−' : ''}${show(Math.abs(amount))}`;
}

export function growthBetween(before: SizeReport, after: SizeReport, beforeName: string): Growth {
  const change = (from: number, to: number): string =>
    signed(to - from, byteSize) + (from > 0 ? ` (${percent(Math.abs(to - from), from)})` : '');
  const heap = before.heap && after.heap ? `, and ${change(before.heap.bytes, after.heap.bytes)} in memory` : '';
  // By the short name, since a generic type's full name has the versions of assemblies in it.
  const types = (report: SizeReport): Named[] =>
    report.types.length > 0
      ? report.types.map((type) => ({ ...type, name: type.shortName }))
      : report.parts.map((part) => ({ ...part, count: 0 }));
  return {
    headline: `Since ${beforeName}: ${change(before.bytes, after.bytes)} in the file${heap}.`,
    types: changedRows(types(before), types(after)),
    members: changedRows(before.members, after.members),
  };
}

type Named = { name: string } & Omit<Amount, 'heapBytes'> & Partial<Amount>;

function changedRows(before: Named[], after: Named[]): GrowthRow[] {
  const rows = new Map<string, GrowthRow>();
  const none = (): Amount => ({ count: 0, bytes: 0, heapBytes: 0 });
  for (const [side, all] of [
    ['before', before],
    ['after', after],
  ] as const) {
    for (const { name, count: instances, bytes, heapBytes = 0 } of all) {
      const row = rows.get(name) ?? { name, before: none(), after: none() };
      row[side] = {
        count: row[side].count + instances,
        bytes: row[side].bytes + bytes,
        heapBytes: row[side].heapBytes + heapBytes,
      };
      rows.set(name, row);
    }
  }
  const by = (row: GrowthRow, key: keyof Amount): number => Math.abs(row.after[key] - row.before[key]);
  return [...rows.values()]
    .filter((row) => by(row, 'count') + by(row, 'bytes') + by(row, 'heapBytes') > 0)
    .sort((a, b) => by(b, 'bytes') - by(a, 'bytes'));
}
