// Names that come from inside a file, made safe for a file's name.
import { visible } from '../bytes/format';
import { ROOT } from '../data/steps';

const MAX_WORD = 20;

/** The last words of a path, before the ending. */
export function endingFrom(path = ROOT, ending: string): string {
  const words = path.slice(ROOT.length).match(/[\p{L}\p{N}_]+/gu) ?? [];
  return (
    words
      .slice(-3)
      .map((word) => `.${[...word].slice(0, MAX_WORD).join('')}`)
      .join('') + ending
  );
}

/** For a tab, whose name also serves as the start of what is saved from it. */
export function asNamePart(label: string): string {
  return visible(label).replace(/[/\\:*?"<>|]/g, '_');
}
