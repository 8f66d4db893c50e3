import { open } from '../support/files';
import { exercise } from '../support/invariants';

const FORMATS = [undefined, undefined, 'nrbf', 'mp3', 'strings'] as const;

/** The length picks the format, so that a seed file is a valid input as it stands. */
export function fuzz(data: Buffer): void {
  exercise(open(data, { format: FORMATS[data.length % FORMATS.length], pageSize: 512 }));
}
