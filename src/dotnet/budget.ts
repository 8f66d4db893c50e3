import { Refusal } from '../bytes/errors';
import { byteSize } from '../bytes/format';

const ALWAYS_ALLOWED = 64_000_000;
const MAX_RATIO = 200;

/** Five bytes can stand for two billion nulls, and one long string can be referred to a million times. */
export class OutputBudget {
  private left: number;

  constructor(private readonly inputBytes: number) {
    this.left = this.limit;
  }

  private get limit(): number {
    return ALWAYS_ALLOWED + MAX_RATIO * this.inputBytes;
  }

  spend(characters: number): void {
    if ((this.left -= characters) >= 0) return;
    throw new Refusal(
      `Refused: ${byteSize(this.inputBytes)} of input would become more than ${byteSize(this.limit)} of text, ` +
        `through long runs of nulls or values repeated by reference. The limit is 64 MB plus ${MAX_RATIO} times the input.`,
    );
  }
}
