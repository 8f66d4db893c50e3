import type { RefObject } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

/** On the desktop, VS Code answers Ctrl+C with a copy event of its own within this time. */
const ECHO_MS = 500;

/**
 * The letter that is pressed with Ctrl or Cmd. On a non-Latin keyboard, it is the Latin letter at the key's position.
 */
export function shortcutOf({ ctrlKey, metaKey, shiftKey, altKey, key, code }: KeyboardEvent): string | undefined {
  if (!(ctrlKey || metaKey) || shiftKey || altKey) return undefined;
  const isLatin = /^[ -~]$/.test(key);
  return (isLatin ? key : /^Key([A-Z])$/.exec(code)?.[1])?.toLowerCase();
}

/** Calls `copy` on Ctrl+C and on Edit › Copy, while the element has the focus. */
export function useCopy(element: RefObject<HTMLElement>, copy: () => void): void {
  const latest = useRef(copy);
  latest.current = copy;
  useEffect(() => {
    const listening = new AbortController();
    let pressedAt = -Infinity;
    function onEvent(event: KeyboardEvent | ClipboardEvent): void {
      const isKey = event instanceof KeyboardEvent;
      const isCopy = !isKey || shortcutOf(event) === 'c';
      const isEcho = !isKey && event.timeStamp - pressedAt < ECHO_MS;
      pressedAt = isKey && isCopy ? event.timeStamp : -Infinity;
      if (!isCopy || document.activeElement !== element.current) return;
      event.preventDefault();
      if (!isEcho) latest.current();
    }
    document.addEventListener('keydown', onEvent, listening);
    document.addEventListener('copy', onEvent, listening);
    return () => listening.abort();
  }, [element]);
}
