export class OverBudget extends Error {
  override readonly name = "OverBudget";
}

/**
 * What one page may spend on Markdown. A few kilobytes of tables, link references or unclosed
 * tags can expand to gigabytes, so the parsers count what they make, not what they are given.
 */
export class Budget {
  #nodes = 150_000;
  #characters = 4_000_000;

  spend(nodes: number, characters = 0): void {
    this.#nodes -= nodes;
    this.#characters -= characters;
    if (this.#nodes < 0 || this.#characters < 0) throw new OverBudget();
  }
}
