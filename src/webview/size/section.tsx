import type { ComponentChildren, JSX } from 'preact';
import { visible } from '../../bytes/format';
import { QUESTIONS } from '../../size/outline';

export type SectionId = keyof typeof QUESTIONS;

/** The pixels left above a heading that is scrolled to. */
const MARGIN = 12;

export function Section({ id, children }: { id: SectionId; children: ComponentChildren }): JSX.Element {
  return (
    <section>
      <h3 id={`section-${id}`} tabIndex={-1}>
        {QUESTIONS[id]}
      </h3>
      {children}
    </section>
  );
}

export function goToSection(id: SectionId): void {
  const heading = document.getElementById(`section-${id}`);
  const scroller = heading?.closest('.size-view');
  // `scrollIntoView` would move VS Code's own iframes too.
  if (heading && scroller)
    scroller.scrollTop += heading.getBoundingClientRect().top - scroller.getBoundingClientRect().top - MARGIN;
  heading?.focus({ preventScroll: true });
}

export function Sentences({ items }: { items: string[] }): JSX.Element {
  return (
    <ul class="sentences">
      {items.map((item) => (
        <li>{visible(item)}</li>
      ))}
    </ul>
  );
}
