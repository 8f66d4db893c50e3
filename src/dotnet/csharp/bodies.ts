import type { Node } from 'web-tree-sitter';

const TYPE_KEYWORD = /^(class|struct|record|interface|enum|namespace)$/;
const ACCESSOR = /^(get|set|init|add|remove)$/;

/**
 * The text with the bodies of methods and accessors blanked, going by its tokens alone. A fault in a body can make the
 * grammar give up on the whole type around it.
 */
export function withoutBodies(text: string, root: Node): string {
  const pieces: string[] = [];
  let [copied, depth, brackets] = [0, 0, 0];
  let head: 'unknown' | 'type' | 'method' = 'unknown';
  let last = '';
  for (const { word, start, end } of tokensIn(root, text)) {
    if (depth > 0) {
      depth += word === '{' ? 1 : word === '}' ? -1 : 0;
      if (depth > 0) continue;
      pieces.push(text.slice(copied, start).replace(/[^\n]/g, ' '));
      copied = start;
    } else if (word === '{' && (ACCESSOR.test(last) || (head === 'method' && /^[\w)>]+$/.test(last)))) {
      pieces.push(text.slice(copied, (copied = end)));
      depth = 1;
    }
    brackets += word === '[' ? 1 : word === ']' ? -1 : 0;
    if (/^[;{}]$/.test(word)) [head, brackets] = ['unknown', 0];
    else if (head === 'unknown' && brackets === 0)
      head = TYPE_KEYWORD.test(word) ? 'type' : word === '(' && !isBeforeType(last) ? 'method' : head;
    last = word;
  }
  return pieces.join('') + text.slice(copied);
}

/** A parenthesis there starts a tuple, and no parameters. */
function isBeforeType(word: string): boolean {
  return /^([;{}\]<,]|public|private|protected|internal|static|readonly|virtual|override|required|new)$/.test(word);
}

function* tokensIn(root: Node, text: string): Generator<{ word: string; start: number; end: number }> {
  const cursor = root.walk();
  try {
    for (;;) {
      const isOpaque = /string|comment|character|interpolation/.test(cursor.nodeType);
      if (!isOpaque && cursor.gotoFirstChild()) continue;
      const { startIndex: start, endIndex: end } = cursor;
      if (!isOpaque && end > start) yield { word: text.slice(start, end), start, end };
      while (!cursor.gotoNextSibling()) if (!cursor.gotoParent()) return;
    }
  } finally {
    cursor.delete();
  }
}
