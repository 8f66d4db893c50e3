import * as vscode from 'vscode';
import { hex, parseOffset, plural } from '../bytes/format';
import type { Span } from '../bytes/span';
import type { EditorView } from './editor-view';
import type { Selection } from './view-protocol';

export async function goToOffset(view: EditorView, selection: Selection): Promise<void> {
  const { layers } = await (await view.file.worker()).call('summary');
  const layer = selection.layer ?? layers.length - 1;
  const { length: size, name } = layers[layer];
  const typed = await vscode.window.showInputBox({
    title: layers.length > 1 ? `Go to offset in the ${name} layer` : 'Go to offset',
    prompt: `Decimal (172) or hex (0xAC, 00AC), up to ${hex(size)}. Add -END or +LENGTH to select a range.`,
    validateInput: (text) => {
      const parsed = parseRange(text, size);
      return text && typeof parsed === 'string' ? parsed : undefined;
    },
  });
  const range = typed ? parseRange(typed, size) : undefined;
  if (typeof range === 'object') view.perform({ kind: 'goTo', place: { layer, ...range } });
}

/** Returns the range, or a sentence that says what is wrong with the text. */
function parseRange(text: string, size: number): Span | string {
  const [, first, sign, second] = /^(.*?)(?:(\+|-|\.\.)(.*))?$/.exec(text) ?? [];
  const offset = typedOffset(first);
  const endOrLength = sign ? typedOffset(second) : 0;
  if (offset === undefined || endOrLength === undefined)
    return 'Type an offset (172, 0xAC), a range (0xAC-0xAF) or an offset and a length (0xAC+4).';
  let length = 1;
  if (sign === '+') length = endOrLength;
  else if (sign) length = endOrLength - offset + 1;
  if (length < 1) return 'The range holds no bytes.';
  // The offset just after the last byte is allowed, since .NET's exceptions about the end of a stream give that one.
  const isEnd = !sign && offset === size;
  if (offset + length > size && !isEnd) return `That is past the end: there are ${plural(size, 'byte')}.`;
  return { offset, length };
}

/** The hex view writes offsets without 0x, so a letter or a leading zero means hex too. */
function typedOffset(text: string): number | undefined {
  return parseOffset(/^(0\d|\d*[a-f])[\da-f]*$/i.test(text.trim()) ? `0x${text.trim()}` : text);
}
