import { count } from '../bytes/format';

export interface Problem {
  offset: number;
  severity: 'error' | 'warning';
  message: string;
}

export function hasError(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

/** The data cannot be read on from `offset`. */
export class Damage extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

/** Runs `read`, and returns the damage that stopped it. Any other error is a fault, and passes. */
export function damageIn(read: () => void): Damage | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (error instanceof Damage) return error;
    throw error;
  }
}

const LISTED_PER_SEVERITY = 500;

type Mark = Record<'listed' | Problem['severity'], number>;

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

  mark(): Mark {
    return { listed: this.listed.length, ...this.seen };
  }

  /** Forgets what was added after `mark`, for bytes that are about to be read again. */
  dropSince({ listed, error, warning }: Mark): void {
    this.listed.length = listed;
    Object.assign(this.seen, { error, warning });
  }

  /** In order of offset. A last entry counts those that are not listed. */
  list(): Problem[] {
    const problems = this.listed.toSorted((a, b) => a.offset - b.offset);
    for (const severity of ['error', 'warning'] as const) {
      const more = this.seen[severity] - LISTED_PER_SEVERITY;
      if (more <= 0) continue;
      const message = `${count(more)} more, from here on, are not listed: the list holds ${LISTED_PER_SEVERITY} ${severity}s.`;
      problems.push({ offset: this.firstUnlisted[severity], severity, message });
    }
    return problems;
  }

  add(problem: Problem): void {
    const number = ++this.seen[problem.severity];
    if (number <= LISTED_PER_SEVERITY) this.listed.push(problem);
    else if (number === LISTED_PER_SEVERITY + 1) this.firstUnlisted[problem.severity] = problem.offset;
  }
}
