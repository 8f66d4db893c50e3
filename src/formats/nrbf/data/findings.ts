import type { Value } from '../../../data/value';
import { hasError, type Problem, type Problems } from '../../../decode/problems';

/** The problems that only reading the data brings to light. A value may be read many times, and is reported once. */
export class Findings {
  private readonly seen = new Set<string>();
  private readonly isDamaged: boolean;

  constructor(private readonly problems: Problems) {
    this.isDamaged = hasError(problems.list());
  }

  add(problem: Problem, key = `${problem.offset} ${problem.message}`): void {
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.problems.add(problem);
  }

  /** Warns that a known type shows as its members. In a damaged stream the cause is the damage, which is reported. */
  fellBack({ offset, type }: Value, reason: string): void {
    const message = `This ${type.shortName} is shown as the members that it is stored as, since ${reason}.`;
    if (!this.isDamaged) this.add({ offset, severity: 'warning', message }, message);
  }
}
