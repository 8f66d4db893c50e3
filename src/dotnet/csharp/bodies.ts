import type { Node } from 'web-tree-sitter';

const TYPE_KEYWORD = /^(class|struct|record|interface|enum|namespace)$/;
/** How the last token before a method's body ends: its parameters, or a constraint such as `where T : IList<int>`. */
const END_OF_SIGNATURE = /^[\w)>]+$/;
const ACCESSOR = /^(get|set|init|add|remove)$/;

/**
 * The text with the bodies of methods and accessors blanked, going by its tokens alone. A fault in a body can make the
 * grammar give up on the whole type around it, so a file with errors is parsed again like this. Offsets and line numbers
 * stay as they are, and so do `=>` bodies.
 */
export function withoutBodies(text: string, root: Node): string {
  const pieces: string[] = [];
  let copiedUpTo = 0;
  // The braces that are open in the body that is being blanked.
  let bodyDepth = 0;
  // A `(` inside brackets is an attribute's, and starts no method.
  let openBrackets = 0;
  // What the tokens since the last `;`, `{` or `}` declare.
  let declared: Declared = 'unknown';
  let previous = '';
  for (const { word, start, end } of tokensIn(root, text)) {
    if (bodyDepth > 0) {
      if (word === '{') bodyDepth++;
      else if (word === '}') bodyDepth--;
      if (bodyDepth > 0) continue;
      pieces.push(text.slice(copiedUpTo, start).replace(/[^\n]/g, ' '));
      copiedUpTo = start;
    } else if (word === '{' && isBeforeBody(previous, declared)) {
      pieces.push(text.slice(copiedUpTo, end));
      copiedUpTo = end;
      bodyDepth = 1;
    }
    if (word === '[') openBrackets++;
    else if (word === ']') openBrackets--;
    if (/^[;{}]$/.test(word)) {
      declared = 'unknown';
      openBrackets = 0;
    } else if (declared === 'unknown' && openBrackets === 0) {
      declared = declaredBy(word, previous);
    }
    previous = word;
  }
  return pieces.join('') + text.slice(copiedUpTo);
}

type Declared = 'unknown' | 'type' | 'method';

function declaredBy(word: string, previous: string): Declared {
  if (TYPE_KEYWORD.test(word)) return 'type';
  return word === '(' && !isBeforeType(previous) ? 'method' : 'unknown';
}

function isBeforeBody(word: string, declared: Declared): boolean {
  return ACCESSOR.test(word) || (declared === 'method' && END_OF_SIGNATURE.test(word));
}

/** A parenthesis after such a word starts a tuple type, not a list of parameters. */
function isBeforeType(word: string): boolean {
  return /^([;{}\]<,]|public|private|protected|internal|static|readonly|virtual|override|required|new)$/.test(word);
}

/** The leaves of the syntax tree in order, without comments and literals, whose text may hold braces. */
function* tokensIn(root: Node, text: string): Generator<{ word: string; start: number; end: number }> {
  const cursor = root.walk();
  try {
    for (;;) {
      const isOpaque = /string|comment|character|interpolation/.test(cursor.nodeType);
      if (!isOpaque && cursor.gotoFirstChild()) continue;
      const { startIndex: start, endIndex: end } = cursor;
      if (!isOpaque && end > start) yield { word: text.slice(start, end), start, end };
      while (!cursor.gotoNextSibling()) {
        if (!cursor.gotoParent()) return;
      }
    }
  } finally {
    cursor.delete();
  }
}
