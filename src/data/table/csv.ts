import { decodeText } from '../../bytes/encodings';
import { PREVIEW_BYTES } from '../../bytes/stored-text';
import { progress, type Task } from '../../bytes/task';
import { TextSink, type Write } from '../../bytes/text-sink';
import { NO_NODE } from '../breadth-first-tree';
import { OutputBudget } from '../budget';
import { childAt, isContainer } from '../children';
import { eachBase64Piece, JsonWriter } from '../json';
import { type Sharing, sharingByCopy } from '../sharing';
import { eachTextPiece, readText, scalarText } from '../text';
import type { BytesValue, Data, ScalarValue, TextValue, Value } from '../value';
import { type Column, type Descent, isRowPause, type Table } from './table';

export interface CsvOptions {
  /**
   * The table's own path. References start with it, since a row may have another index in the output than in the data.
   */
  path?: string;
  /** All of them by default, in their stored order. */
  rows?: Int32Array;
  columns?: readonly Column[];
  /** A tab makes text that pastes into a spreadsheet's cells. */
  separator?: ',' | '\t';
  hasHeader?: boolean;
}

/** How a formula starts, in the spreadsheets that would run one. */
const FORMULA = /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|^[\t\r\n]/;
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$|^$/;

/**
 * RFC 4180. A list or an object that has no columns of its own is plain JSON in one cell. Returns the number of
 * `$ref`s.
 */
export function* writeCsv(data: Data, table: Table, options: CsvOptions, write: Write): Task<number> {
  const { rows, separator = ',', hasHeader = true } = options;
  const total = rows?.length ?? table.count;
  new OutputBudget(data.inputBytes).spendOnItems(total);
  if (!options.columns) yield* table.scan();
  const columns = options.columns ?? table.columns;
  const sink = new TextSink(new OutputBudget(data.inputBytes).guard(write));
  const quoting = new TextSink((piece) => sink.add(decodeText(piece, 'utf8').replaceAll('"', '""')));
  let json: { sharing: Sharing; writer: JsonWriter } | undefined;
  if (hasHeader) sink.add(`${columns.map(({ title }) => textField(title)).join(separator)}\r\n`);
  for (let i = 0; i < total; i++) {
    const row = rows?.[i] ?? i;
    for (let number = 0; number < columns.length; number++) {
      if (number > 0) sink.add(separator);
      const cell = table.cell(row, columns[number]);
      if (!cell || isBlank(cell)) continue;
      if (cell.kind === 'scalar') writeScalar(cell, sink);
      else if (cell.kind === 'text') writeText(cell, sink);
      else if (cell.kind === 'bytes') writeBase64(cell, sink);
      else {
        if (!json) {
          const sharing = yield* sharingByCopy(data, table.source, options.path);
          json = {
            sharing,
            writer: new JsonWriter(sharing, { compact: true, isPlain: true }, quoting, data.inputBytes),
          };
        }
        sink.add('"');
        yield* json.writer.write(cell, nodeOfCell(table, row, columns[number], json.sharing));
        quoting.flush();
        sink.add('"');
      }
    }
    // Readers of CSV skip a blank line.
    sink.add(columns.length === 1 && isBlank(table.cell(row, columns[0])) ? '""\r\n' : '\r\n');
    if (isRowPause(i)) yield progress('Writing CSV', i, total);
  }
  sink.flush();
  return json?.sharing.referenceCount ?? 0;
}

/** A char that was never set is NUL, at which many readers of CSV stop. */
function isBlank(cell: Value | undefined): boolean {
  return !cell || (cell.kind === 'scalar' && (cell.value === null || (cell.form === 'char' && cell.value === '\0')));
}

/** The cell's node in the breadth-first tree, or NO_NODE where the cell is a copy of a value that is elsewhere. */
function nodeOfCell(table: Table, row: number, column: Column, sharing: Sharing): number {
  const trace: Descent[] = [];
  table.cell(row, column, trace);
  let node = 0;
  for (const { container, position } of trace) {
    const child = childAt(container, position);
    node = isContainer(child) ? sharing.nodeAt(node, position, child) : NO_NODE;
  }
  return node;
}

function writeScalar({ form, value }: ScalarValue, sink: TextSink): void {
  const isNumber = form === 'integer' || form === 'digits' || (form === 'float' && Number.isFinite(value));
  if (isNumber && typeof value === 'number') sink.number(value);
  else sink.add(isNumber || form === 'flag' || form === 'time' ? scalarText(value) : textField(String(value)));
}

/** Guards against CSV injection: a leading apostrophe makes a spreadsheet take a formula as text. */
export function textField(text: string): string {
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function writeText(cell: TextValue, sink: TextSink): void {
  const start = readText(cell, PREVIEW_BYTES);
  if (start.complete) return sink.add(textField(start.text));
  sink.add(FORMULA.test(start.text) || start.text.trim() === '' ? `"'` : '"');
  eachTextPiece(cell, (piece) => sink.add(piece.replaceAll('"', '""')));
  sink.add('"');
}

function writeBase64(cell: BytesValue, sink: TextSink): void {
  let isFirst = true;
  eachBase64Piece(cell, (piece) => {
    sink.add(isFirst ? textField(piece) : piece);
    isFirst = false;
  });
}
