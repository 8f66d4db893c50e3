import { count } from '../bytes/format';

export interface Problem {
  offset: number;
  severity: 'error' | 'warning';
  message: string;
}

export function hasError(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

/** Thrown where the data is so damaged that reading cannot go on from `offset`. */
export class Damage extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

/** Runs `read`, and returns the damage that stopped it. Any other error is thrown on. */
export function damageIn(read: () => void): Damage | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (error instanceof Damage) return error;
    throw error;
  }
}

const MAX_LISTED_PER_SEVERITY = 500;

type Checkpoint = Record<'listed' | Problem['severity'], number>;

export class Problems {
  private readonly listed: Problem[] = [];
  private readonly seen = { error: 0, warning: 0 };
  private readonly firstUnlisted = { error: 0, warning: 0 };

  error(offset: number, message: string): void {
    this.add({ offset, severity: 'error', message });
  }

  warn(offset: number, message: string): void {
    this.add({ offset, severity: 'warning', message });
  }

  mark(): Checkpoint {
    return { listed: this.listed.length, ...this.seen };
  }

  /** Forgets what was added after the call of `mark` that gave this checkpoint, for bytes that will be read again. */
  dropSince({ listed, error, warning }: Checkpoint): void {
    this.listed.length = listed;
    this.seen.error = error;
    this.seen.warning = warning;
  }

  /** In order of offset. A last entry counts those that are not listed. */
  list(): Problem[] {
    const problems = this.listed.toSorted((a, b) => a.offset - b.offset);
    for (const severity of ['error', 'warning'] as const) {
      const more = this.seen[severity] - MAX_LISTED_PER_SEVERITY;
      if (more <= 0) continue;
      const message = `${count(more)} more, from here on, are not listed: the list holds ${MAX_LISTED_PER_SEVERITY} ${severity}s.`;
      problems.push({ offset: this.firstUnlisted[severity], severity, message });
    }
    return problems;
  }

  add(problem: Problem): void {
    this.seen[problem.severity]++;
    const number = this.seen[problem.severity];
    if (number <= MAX_LISTED_PER_SEVERITY) this.listed.push(problem);
    else if (number === MAX_LISTED_PER_SEVERITY + 1) this.firstUnlisted[problem.severity] = problem.offset;
  }
}
