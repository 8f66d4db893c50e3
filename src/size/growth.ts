import { byteSize, count, percent } from '../bytes/format';
import type { SizeReport, Subject } from './report';

/** A type or a member in two files. */
export interface GrowthRow {
  name: string;
  before: Amount;
  after: Amount;
  /** Its instances in the later file, where they can be listed. */
  subject?: Subject;
}

interface Amount {
  count: number;
  bytes: number;
  heapBytes: number;
}

/** What changed between two files, the largest change first. */
export interface Growth {
  headline: string;
  /** Why the figures may mislead. */
  warnings: string[];
  types: GrowthRow[];
  members: GrowthRow[];
}

export function signed(amount: number, show: (size: number) => string = count): string {
  if (amount === 0) return show(0);
  return `${amount > 0 ? '+' : '−'}${show(Math.abs(amount))}`;
}

export function growthBetween(before: SizeReport, after: SizeReport, beforeName: string): Growth {
  const change = (from: number, to: number): string =>
    signed(to - from, byteSize) + (from > 0 ? ` (${percent(Math.abs(to - from), from)})` : '');
  const isWrapped = before.wrappers.length + after.wrappers.length > 0;
  const decoded = isWrapped ? `, ${change(before.bytes, after.bytes)} once it is decoded` : '';
  const heap = before.heap && after.heap ? `, and ${change(before.heap.bytes, after.heap.bytes)} in memory` : '';
  // A format with parts of its own, such as audio and pictures, is compared by those. Any other is compared by type.
  // Types are matched by short name, since a generic type's full name includes assembly versions.
  const types = (report: SizeReport): ReportRow[] =>
    report.types.length > 0 && !report.parts.some(({ key }) => key)
      ? report.types.map((type) => ({ ...type, name: type.shortName }))
      : report.parts.map((part) => ({ ...part, count: 0 }));
  return {
    headline: `Since ${beforeName}: ${change(before.storedBytes, after.storedBytes)} in the file${decoded}${heap}.`,
    warnings: warningsOn(before, after, beforeName),
    types: changedRows(types(before), types(after)),
    members: changedRows(before.members, after.members),
  };
}

function warningsOn(before: SizeReport, after: SizeReport, beforeName: string): string[] {
  const wrapping = ({ wrappers }: SizeReport): string =>
    wrappers.length > 0 ? `in ${wrappers.join(' of ')}` : 'not wrapped';
  const warnings: string[] = [];
  if (before.damaged) warnings.push(`${beforeName} is damaged, so what could not be read of it counts as growth.`);
  if (after.damaged) warnings.push('This file is damaged, so what could not be read of it counts as removed.');
  if (before.format !== after.format)
    warnings.push('The two files have different formats, so their rows do not match.');
  if (wrapping(before) !== wrapping(after))
    warnings.push(
      `${beforeName} is ${wrapping(before)}, and this file is ${wrapping(after)}. The rows count decoded bytes.`,
    );
  return warnings;
}

/** A type, a member or a part in one of the two reports. */
interface ReportRow {
  name: string;
  subject?: Subject;
  count: number;
  bytes: number;
  heapBytes?: number;
}

function changedRows(before: ReportRow[], after: ReportRow[]): GrowthRow[] {
  const rows = new Map<string, GrowthRow>();
  const none = (): Amount => ({ count: 0, bytes: 0, heapBytes: 0 });
  function addSide(side: 'before' | 'after', all: ReportRow[]): void {
    for (const { name, count: instances, bytes, heapBytes = 0, subject } of all) {
      const row: GrowthRow = rows.get(name) ?? { name, before: none(), after: none() };
      if (side === 'after') row.subject ??= subject;
      row[side] = {
        count: row[side].count + instances,
        bytes: row[side].bytes + bytes,
        heapBytes: row[side].heapBytes + heapBytes,
      };
      rows.set(name, row);
    }
  }
  addSide('before', before);
  addSide('after', after);
  const changeIn = (row: GrowthRow, key: keyof Amount): number => Math.abs(row.after[key] - row.before[key]);
  return [...rows.values()]
    .filter((row) => changeIn(row, 'count') + changeIn(row, 'bytes') + changeIn(row, 'heapBytes') > 0)
    .sort((a, b) => changeIn(b, 'bytes') - changeIn(a, 'bytes'));
}
