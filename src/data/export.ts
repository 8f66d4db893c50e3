import { Bytes } from '../bytes/bytes';
import { plural } from '../bytes/format';
import type { ByteSource } from '../bytes/source';
import { BYTES_PER_STEP, progress, type Task } from '../bytes/task';
import { Write } from '../bytes/text-sink';
import { rawBytesOf } from './children';
import { writeJson } from './json';
import { resolvePath } from './path';
import { preview } from './previews';
import { ROOT } from './steps';
import { tablesNear, valuesNear } from './table/candidates';
import { writeCsv } from './table/csv';
import { filterRows } from './table/filter';
import { isTabular, Table } from './table/table';
import { type BytesValue, type Data, NO_ID, type Value } from './value';

/** `json` is the stored members, and the others are of the data as the Objects view shows it. */
export type ExportForm = 'json' | 'plain' | 'csv' | 'raw';

export interface ExportRequest {
  form?: ExportForm;
  compact?: boolean;
  /** Only the value at this path, or this object. */
  path?: string;
  record?: number;
  /** For plain JSON and CSV: only the rows that pass this filter of the Table's. */
  where?: string;
}

/** The value cannot be exported in the form that was asked for. */
export class ExportError extends Error {}

/** An error suggests up to this many other paths. */
const MAX_SUGGESTED = 8;

/** Returns a remark, where what was written is not simply what was asked for. */
export function* exportData(
  data: { plain: Data; stored: Data },
  request: ExportRequest,
  write: Write,
): Task<string | undefined> {
  const { form = 'json', compact, path } = request;
  const { plain } = data;
  const value = yield* valueFor(plain, request);
  if (form === 'raw') {
    yield* copyBytes(bytesIn(value, path).source(), write);
    return undefined;
  }
  if (form === 'csv' || request.where !== undefined) return yield* exportRows(plain, value, request, write);
  if (form === 'plain' || data.stored === plain)
    return referenceRemark(yield* writeJson(plain, value, { compact, isPlain: true }, write));
  const id = request.record ?? value.id;
  if (value === plain.root) return referenceRemark(yield* writeJson(data.stored, data.stored.root, { compact }, write));
  // A value with no id, such as a table's row, exists only in the plain dialect.
  if (id === NO_ID) return referenceRemark(yield* writeJson(plain, value, { compact }, write));
  return referenceRemark(yield* writeJson(data.stored, data.stored.byId(id), { compact }, write));
}

/** A tool such as jq takes a `$ref` for an object with none of its members, and says nothing. */
function referenceRemark(count: number): string | undefined {
  if (count === 0) return undefined;
  return `In ${plural(count, 'place')}, {"$ref": …} stands for an object that is written elsewhere in the output. A sum or a search that does not follow them misses those objects.`;
}

/** The value's rows, or those of the only table in it. */
function* exportRows(data: Data, value: Value, request: ExportRequest, write: Write): Task<string | undefined> {
  const { form, compact, path, where } = request;
  const inner = isTabular(value) ? undefined : onlyTableIn(value, form === 'csv' ? 'CSV' : 'A filter', path);
  const source = inner === undefined ? value : yield* resolvePath(value, inner);
  if (!isTabular(source)) return undefined;
  const table = new Table(source);
  if (where !== undefined) yield* table.scan();
  const rows = where === undefined ? undefined : yield* filterRows(table, where);
  const references =
    form === 'csv'
      ? yield* writeCsv(data, table, { path: fromRoot(joinPaths(path, inner ?? ROOT)), rows }, write)
      : yield* writeJson(data, rows ? table.withRows(rows) : source, { compact, isPlain: true }, write);
  const choice = inner && `${path ?? ROOT} is no table, so this is its only one: ${joinPaths(path, inner)}.`;
  return [choice, referenceRemark(references)].filter(Boolean).join(' ') || undefined;
}

export function* valueFor(data: Data, { path, record }: ExportRequest): Task<Value> {
  return record !== undefined && path === undefined ? data.byId(record) : yield* resolvePath(data.root, path ?? ROOT);
}

/** The forms that suit a value. */
export function formsFor(value: Value): ExportForm[] {
  return [
    'plain',
    ...(isTabular(value) ? (['csv'] as const) : []),
    ...(rawBytesOf(value) ? (['raw'] as const) : []),
    'json',
  ];
}

export function* copyBytes(source: ByteSource, write: Write): Task<void> {
  const bytes = new Bytes(source);
  for (let done = 0; done < bytes.length; done += BYTES_PER_STEP) {
    write(bytes.slice(done, BYTES_PER_STEP));
    yield progress('Saving', done, bytes.length);
  }
}

function fromRoot(path: string): string {
  const startsAtRoot = /^root($|[.[])/.test(path);
  if (startsAtRoot) return path;
  const separator = /^[.[]/.test(path) ? '' : '.';
  return ROOT + separator + path;
}

/** `inner` is a path that takes the value at `path` as its root. */
function joinPaths(path: string | undefined, inner: string): string {
  return (path ?? ROOT) + inner.slice(ROOT.length);
}

function onlyTableIn(value: Value, what: string, path?: string): string {
  const tables = tablesNear(value);
  const own = tables.filter(({ isDerived, isInMap }) => !isDerived && !isInMap);
  if (own.length === 1) return own[0].path;
  const choices = tables
    .slice(0, MAX_SUGGESTED)
    .map((table) => `${joinPaths(path, table.path)} (${plural(table.rows, 'row')})`);
  const advice = choices.length > 0 ? ` Give the path of one: ${choices.join(', ')}.` : '';
  throw new ExportError(
    `${what} is for a list, a dictionary or a table, and ${path ?? ROOT} is ${preview(value, 0)}.${advice}`,
  );
}

function bytesIn(value: Value, path?: string): BytesValue {
  const bytes = rawBytesOf(value);
  if (bytes) return bytes;
  const choices = valuesNear(value)
    .filter((near) => near.value.kind === 'bytes')
    .slice(0, MAX_SUGGESTED)
    .map((near) => joinPaths(path, near.path));
  const advice = choices.length > 0 ? ` Give the path of one: ${choices.join(', ')}.` : '';
  throw new ExportError(
    `Raw export is for a byte[] or a picture, and ${path ?? ROOT} is ${preview(value, 0)}.${advice}`,
  );
}
