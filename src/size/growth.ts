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
  // By the short name, since a generic type's full name has the versions of assemblies in it.
  const types = (report: SizeReport): Named[] =>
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

type Named = { name: string; subject?: Subject } & Omit<Amount, 'heapBytes'> & Partial<Amount>;

function changedRows(before: Named[], after: Named[]): GrowthRow[] {
  const rows = new Map<string, GrowthRow>();
  const none = (): Amount => ({ count: 0, bytes: 0, heapBytes: 0 });
  for (const [side, all] of [
    ['before', before],
    ['after', after],
  ] as const) {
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
  const by = (row: GrowthRow, key: keyof Amount): number => Math.abs(row.after[key] - row.before[key]);
  return [...rows.values()]
    .filter((row) => by(row, 'count') + by(row, 'bytes') + by(row, 'heapBytes') > 0)
    .sort((a, b) => by(b, 'bytes') - by(a, 'bytes'));
}
