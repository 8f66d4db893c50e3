import { computed, signal } from '@preact/signals';
import type { Progress } from '../../bytes/task';
import type { Job } from '../../document/types';
import type { EarlierSize } from '../../extension/view-protocol';
import { growthBetween } from '../../size/growth';
import type { OtherFormat, SizeReport } from '../../size/report';
import { ask, host, JobSlot, reportError } from '../host';
import { generation, runtime } from './file';
import { saved, type SavedTreemap } from './saved';

/** A long call with its progress, and why it stopped if it did. */
class BackgroundWork {
  readonly state = signal<{ isRunning?: boolean; progress?: Progress; stopped?: string }>({});
  private readonly slot = new JobSlot();

  async run<T>(start: (job: Job) => Promise<T | undefined>): Promise<T | undefined> {
    this.state.value = { isRunning: true };
    try {
      const result = await this.slot.run(start, (progress) => {
        this.state.value = { isRunning: true, progress };
      });
      if (result !== undefined) this.state.value = {};
      return result;
    } catch (error) {
      this.state.value = { stopped: reportError(error) };
      return undefined;
    }
  }

  cancel(): void {
    this.slot.cancel();
    this.state.value = { stopped: 'The analysis was cancelled.' };
  }
}

export const reportWork = new BackgroundWork();
export const formatsWork = new BackgroundWork();

/** Kept outside the view, so that a look at an instance's bytes loses nothing. */
const lastReport = signal<{ report: SizeReport; runtime: string; generation: number } | undefined>(undefined);
const lastFormats = signal<{ formats: OtherFormat[]; generation: number } | undefined>(undefined);
/** The report of the file that this one is compared with. */
const earlier = signal<EarlierSize | undefined>(undefined);
export const earlierUri = signal(saved.earlier);
export const treemapPlace = signal<SavedTreemap>(saved.treemap ?? { measure: 'file', trail: [] });

export const sizeReport = computed((): SizeReport | undefined => {
  const formats = lastFormats.value?.generation === generation.value ? lastFormats.value.formats : undefined;
  return lastReport.value?.generation === generation.value ? { ...lastReport.value.report, formats } : undefined;
});

export const growth = computed(() => {
  const before = earlier.value;
  const after = sizeReport.value;
  const isSameRuntime = !before?.report.heap || !after?.heap || before.report.heap.runtime === after.heap.runtime;
  return before && after && isSameRuntime ? growthBetween(before.report, after, before.name) : undefined;
});

export async function analyse(): Promise<void> {
  const wanted = { runtime: runtime.peek(), generation: generation.peek() };
  if (lastReport.peek()?.runtime === wanted.runtime && lastReport.peek()?.generation === wanted.generation) return;
  const report = await reportWork.run((job) => ask('size', job, wanted.runtime));
  if (!report) return;
  lastReport.value = { report, ...wanted };
  if (earlierUri.peek() && !growth.peek()) await compareSizes(earlierUri.peek());
}

export async function tryFormats(): Promise<void> {
  const asked = generation.peek();
  const formats = await formatsWork.run((job) => ask('otherFormats', job));
  if (formats) lastFormats.value = { formats, generation: asked };
}

/** With no `uri`, the user is asked for a file. */
export async function compareSizes(uri?: string): Promise<void> {
  const found = await host.sizeOfEarlier(sizeReport.peek()?.heap?.runtime ?? runtime.peek(), uri);
  if (!found && !uri) return;
  earlier.value = found;
  earlierUri.value = found?.uri;
}

export function stopComparing(): void {
  earlier.value = undefined;
  earlierUri.value = undefined;
}
