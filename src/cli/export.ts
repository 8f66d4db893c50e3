import type { ExportForm, ExportRequest } from '../data/export';
import { type CommonOptions, withFile } from './input';
import { complain, isOnScreen, run, writeBytes } from './terminal';

export interface ExportOptions {
  compact?: boolean;
  path?: string;
  plain?: boolean;
  csv?: boolean;
  raw?: boolean;
  where?: string;
}

function formOf({ raw, csv, plain }: ExportOptions): ExportForm {
  if (raw) return 'raw';
  if (csv) return 'csv';
  return plain ? 'plain' : 'json';
}

export function exportFile(input: string, options: CommonOptions & ExportOptions): void {
  const form = formOf(options);
  if (form === 'raw' && isOnScreen()) throw new Error('Raw bytes are not written to a terminal. Give -o FILE.');
  if (options.where !== undefined && form !== 'csv' && form !== 'plain')
    throw new Error('--where needs --csv or --plain.');
  withFile(input, options.decodeAs, (file) => {
    const request: ExportRequest = {
      form,
      path: options.path,
      where: options.where,
      compact: options.compact ?? options.json,
    };
    // The other forms find problems in collections as they read them. The stored members are written without that
    // check.
    if (form === 'json') run(file.checkData());
    const remark = run(file.export(request, writeBytes));
    if (remark) complain(`${input}: ${remark}`);
  });
}
