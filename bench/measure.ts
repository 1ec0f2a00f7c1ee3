export interface Row {
  work: string;
  ours: string;
  against: string;
  ratio: number;
  /** Either bound on the ratio. */
  atMost?: number;
  atLeast?: number;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.floor(sorted.length / 2)];
}

export async function millisecondsOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * Measures each side once a round, starting with another side each time. A ratio is the median of
 * the rounds' own ratios, so that a slow moment on the machine weighs on both of its sides.
 */
export async function sideBySide<Side extends string>(
  rounds: number,
  sides: Record<Side, (round: number) => Promise<number>>,
) {
  const names = Object.keys(sides) as Side[];
  const samples: Record<Side, number>[] = [];
  for (let round = 0; round < rounds; round++) {
    const sample = {} as Record<Side, number>;
    for (const turn of names.keys()) {
      const name = names[(round + turn) % names.length];
      sample[name] = await sides[name](round);
    }
    samples.push(sample);
  }
  return (ours: Side, against: Side, unit: string) => {
    const shown = (side: Side) => {
      const value = median(samples.map((sample) => sample[side]));
      return `${value.toFixed(value < 100 ? 1 : 0)} ${unit}`;
    };
    const ratio = median(samples.map((sample) => sample[ours] / sample[against]));
    return { ours: shown(ours), against: shown(against), ratio };
  };
}

export function printTable(rows: string[][]): void {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    );
  console.log();
}
