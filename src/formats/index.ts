// The one list of formats, and all that code outside this folder takes from a format's own folder.
import type { Format } from './format';
import { mp3 } from './mp3';
import { nrbf } from './nrbf';
import { plainText, unknown } from './plain';
import { strings } from './strings';

/** Where two are equally sure of a file, the earlier one has it. */
export const FORMATS: readonly Format[] = [plainText, unknown, nrbf, mp3, strings];

/** Those that `--as` and the library take. */
export const CHOOSABLE_IDS = FORMATS.filter((format) => format.choice && format !== unknown).map(({ id }) => id);

export { layoutFormat, proposeLayout } from './layout';
export { openUnknown } from './plain';
export { stringsAt } from './strings';
