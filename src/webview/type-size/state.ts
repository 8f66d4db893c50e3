import { computed, effect, signal } from '@preact/signals';
import { createBirpc } from 'birpc';
import { messageOf } from '../../bytes/errors';
import { count, parseOffset } from '../../bytes/format';
import { runtimeNamed } from '../../dotnet/heap/runtimes';
import { errorReport, isUnexpected } from '../../extension/log-lines';
import type { TypeScope, TypeHostCalls, TypeViewCalls, ViewPreferences } from '../../extension/view-protocol';
import { type Assumptions, USUAL_ASSUMPTIONS } from '../../size/of-type/sample';
import { reportOnType, type TypeQuestion, type TypeReport } from '../../size/of-type/type-report';

/**
 * The form's fields as the user typed them. VS Code stores it across restarts, so add keys, and never change one's
 * meaning.
 */
export type Asked = Record<'type' | 'runtime' | keyof Assumptions, string> & { home?: TypeScope };

const vscode = acquireVsCodeApi<Asked>();
const preferences = JSON.parse(document.body.dataset.preferences ?? '{}') as ViewPreferences;
const { count: usualCount, items, length } = USUAL_ASSUMPTIONS;

export const asked = signal<Asked>(
  vscode.getState() ?? {
    type: '',
    runtime: preferences.runtime,
    count: count(usualCount),
    items: count(items),
    length: count(length),
  },
);
const question = signal<TypeQuestion | undefined>(undefined);
const lookUpFailure = signal<string | undefined>(undefined);
let lookUpsStarted = 0;

export const host = createBirpc<TypeHostCalls, TypeViewCalls>(
  {
    sourceChanged: () => {
      void lookUp();
    },
  },
  {
    post: (message) => vscode.postMessage(message),
    on: (receive) => window.addEventListener('message', (event) => receive(event.data)),
    timeout: -1,
  },
);

export function change(part: Partial<Asked>): void {
  asked.value = { ...asked.value, ...part };
}

export async function lookUp(): Promise<void> {
  const thisLookUp = ++lookUpsStarted;
  const answer = await host.lookUp(asked.value.type);
  if (thisLookUp !== lookUpsStarted) return;
  change({ home: answer.home });
  lookUpFailure.value = 'error' in answer ? answer.error : undefined;
  if ('question' in answer) question.value = answer.question;
}

export const answer = computed((): { report?: TypeReport; failure?: string } => {
  const numbers = (['count', 'items', 'length'] as const).map((key) => parseOffset(asked.value[key] || '0'));
  const [total, inner, characters] = numbers;
  if (lookUpFailure.value) return { failure: lookUpFailure.value };
  if (total === undefined || inner === undefined || characters === undefined)
    return { failure: 'Give whole numbers, such as 6,000,000.' };
  try {
    return {
      report:
        question.value &&
        reportOnType(
          question.value,
          { count: total, items: inner, length: characters },
          runtimeNamed(asked.value.runtime),
        ),
    };
  } catch (error) {
    if (isUnexpected(error)) void host.logError(errorReport(error));
    return { failure: messageOf(error) };
  }
});

effect(() => {
  vscode.setState(asked.value);
});
