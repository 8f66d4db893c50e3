import { unitSize } from '../../bytes/encodings';
import type { Form } from '../../decode/string-forms';
import { type Candidate, isSure } from './candidate';
import { BIT } from './characters';
import type { Reading } from './reading';

/** Numbers give strings of up to this many characters by chance. In most files one string in twenty is so short. */
export const SHORT = 2;
const SHORT_SHARE = 1 / 20;

/** What a writer does again and again, learnt mostly from the sure strings of its file. It settles the doubtful ones. */
export class Habits {
  /** By the byte before a prefix, where that is no part of another string. */
  readonly tagWeights = new Int16Array(256);
  /** For a length that counts a terminating zero, and for one that does not. */
  countedZero = -3 * BIT;
  uncountedZero = 0;
  /** Of a string right after another, where the writer puts something between them. */
  adjoiningCost = 0;
  /** Of a short string, where the writer has hardly any. */
  shortCost = 0;
  private short = 0;
  private readonly tags = new Float64Array(256);
  private readonly everyByte = new Float64Array(256);
  private strings = 0;
  private counted = 0;

  observe(form: Form, data: Uint8Array, chosen: Candidate[]): void {
    let lastEnd = 0;
    for (const candidate of chosen) {
      // A number 1 before a tag reads as a string of one letter, and would hide that tag.
      if (candidate.declared === 1 && candidate.next?.start === candidate.end) continue;
      for (let at = lastEnd; at < candidate.start; at++) this.everyByte[data[at]]++;
      const say = candidate.form !== form ? 0 : isSure(candidate) ? 1 : 0.25;
      this.strings += say;
      if (say > 0 && candidate.textEnd - candidate.textStart <= SHORT * unitSize(form.encoding)) this.short++;
      if (candidate.countsZero) this.counted += say;
      if (candidate.start > lastEnd) this.tags[data[candidate.start - 1]] += say;
      lastEnd = candidate.end;
    }
  }

  conclude(): this {
    const { tags, everyByte, strings, counted } = this;
    const weightOf = (ratio: number): number => Math.round(BIT * Math.log2(ratio)) | 0;
    this.countedZero = weightOf((counted + 1 / 8) / (strings + 1));
    this.uncountedZero = weightOf((strings - counted + 1) / (strings + 1));
    const [tagged, bytes] = [tags, everyByte].map((counts) => counts.reduce((sum, count) => sum + count));
    this.adjoiningCost = Math.max(0, Math.min(4 * BIT, -weightOf((4 * (strings - tagged) + 1) / (strings + 1))));
    this.shortCost = Math.max(0, weightOf((strings * SHORT_SHARE + 2) / (this.short + 2)));
    // The more kinds of tag there have been, the likelier a new one is.
    const unseen = 2 + tags.filter((count) => count > 0 && count <= 1).length;
    tags.forEach((count, byte) => {
      const chance = Math.min(1 / 8, (everyByte[byte] + 1) / (bytes + 256));
      const ratio = (Math.max(0, count - 0.5) / chance + unseen) / (tagged + unseen);
      this.tagWeights[byte] = Math.max(-3 * BIT, Math.min(4 * BIT, weightOf(ratio)));
    });
    return this;
  }
}

export const NO_HABITS = new Habits();

export function habitsIn({ forms, pieces }: Reading): Map<Form, Habits> {
  const habitsOf = (form: Form): Habits => {
    const habits = new Habits();
    for (const { window, chosen } of pieces) habits.observe(form, window.data, chosen);
    return habits.conclude();
  };
  return new Map(forms.map((form) => [form, habitsOf(form)]));
}
