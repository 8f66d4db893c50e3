import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from '../controls';

const CONFIRMED_MS = 2000;

export function CopyButton({ onCopy }: { onCopy: () => void }): JSX.Element {
  const [copied, setCopied] = useState(false);
  function copy(): void {
    onCopy();
    setCopied(true);
    setTimeout(() => setCopied(false), CONFIRMED_MS);
  }
  return (
    <button class="secondary" onClick={copy}>
      <Icon name={copied ? 'check' : 'copy'} /> Copy as Markdown
    </button>
  );
}
