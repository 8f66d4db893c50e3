// Names that come from inside a file, made safe for a file's name.
import { visible } from '../bytes/format';
import { ROOT } from '../data/steps';

const MAX_WORD_LENGTH = 20;
const MAX_WORDS = 3;

/** What follows the source's name in an exported file's name: the last words of a data path, then the extension. */
export function suffixFromPath(path = ROOT, extension: string): string {
  const words = path.slice(ROOT.length).match(/[\p{L}\p{N}_]+/gu) ?? [];
  const parts = words.slice(-MAX_WORDS).map((word) => `.${[...word].slice(0, MAX_WORD_LENGTH).join('')}`);
  return parts.join('') + extension;
}

/** Makes a label safe for a tab's name, which also starts the name of any file that is saved from that tab. */
export function asNamePart(label: string): string {
  return visible(label).replace(/[/\\:*?"<>|]/g, '_');
}
