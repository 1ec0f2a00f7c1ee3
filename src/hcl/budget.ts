import { LIMITS } from "../core/limits.ts";

const RESERVE_STEPS = 3_000_000;
const RESERVE_STEPS_AT_ONCE = 400_000;
const STEPS_PER_CHARACTER = 2;
const CHARACTERS_PER_STEP = 2;

/** An expression has no constant value. The message completes "... because". */
export class EvaluationError extends Error {
  override readonly name: string = "EvaluationError";
}

/** Unlike other evaluation errors, this one counts in a branch that is not taken. */
export class BudgetError extends EvaluationError {
  override readonly name = "BudgetError";
}

/**
 * Keeps evaluation linear in the input. Each expression earns steps by its length, which is enough
 * for any literal, and loops draw on a reserve that a whole module shares.
 */
export class Budget {
  private reserve: number;
  private remaining = 0;

  constructor(reserve = RESERVE_STEPS) {
    this.reserve = reserve;
  }

  /** Runs the evaluation of an expression that is `length` characters long. */
  run<Result>(length: number, work: () => Result): Result {
    const loan = Math.min(this.reserve, RESERVE_STEPS_AT_ONCE);
    this.remaining = loan + (length + 16) * STEPS_PER_CHARACTER;
    try {
      return work();
    } finally {
      this.reserve -= Math.min(loan, Math.max(0, loan - this.remaining));
    }
  }

  spend(steps: number): void {
    this.remaining -= steps;
    if (this.remaining < 0) throw new BudgetError("it takes too much work to evaluate");
  }

  spendOnText(length: number): void {
    this.spend(1 + Math.floor(length / CHARACTERS_PER_STEP));
  }

  checkDepth(depth: number): void {
    if (depth > LIMITS.hclNesting) throw new BudgetError("its value is nested too deeply");
  }
}
