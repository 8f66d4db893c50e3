import type { JSX } from 'preact';
import { visible } from '../../bytes/format';
import { adviceFootnote, EFFORT_NAMES, savingOf } from '../../size/outline';
import type { SizeReport } from '../../size/report';
import { goToSection, Section } from './section';

const BEST_SHOWN = 3;

/** For the first screen. */
export function BestAdvice({ advice }: Pick<SizeReport, 'advice'>): JSX.Element | null {
  if (advice.length === 0) return null;
  return (
    <ol class="best-advice" aria-label="The best advice">
      {advice.slice(0, BEST_SHOWN).map((one) => (
        <li>
          <button onClick={() => goToSection('advice')}>
            <strong>{visible(one.title)}</strong>
            <span>{capitalized(savingOf(one))}</span>
            <span class="quiet">{EFFORT_NAMES[one.effort]}</span>
          </button>
        </li>
      ))}
    </ol>
  );
}

export function AdviceSection({ report }: { report: Pick<SizeReport, 'advice'> }): JSX.Element {
  return (
    <Section id="advice">
      <ol class="advice">
        {report.advice.map((advice) => (
          <li>
            <strong>{visible(advice.title)}</strong> <span class="saving">{savingOf(advice)}</span>
            <p>{visible(advice.detail)}</p>
            <pre>{advice.code.split('\n').map(visible).join('\n')}</pre>
            <p class="quiet">
              {EFFORT_NAMES[advice.effort]}. {advice.risk}
            </p>
          </li>
        ))}
      </ol>
      <p class="quiet">{adviceFootnote(report)}</p>
    </Section>
  );
}

function capitalized(words: string): string {
  return words.charAt(0).toUpperCase() + words.slice(1);
}
