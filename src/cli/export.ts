import type { ExportRequest } from '../data/export';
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

export function exportFile(input: string, options: CommonOptions & ExportOptions): void {
  const form = options.raw ? 'raw' : options.csv ? 'csv' : options.plain ? 'plain' : 'json';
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
    // Plain data reports its problems as it is read, and the stored members do not.
    if (form === 'json') run(file.checkData());
    const remark = run(file.export(request, writeBytes));
    if (remark) complain(`${input}: ${remark}`);
  });
}
