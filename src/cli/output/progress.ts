import { Presets, SingleBar } from "cli-progress";

export type Advance = (amount?: number) => void;

/** Runs `work` under a progress bar, which shows only when standard error is a terminal. */
export async function withProgress<T>(
  label: string,
  total: number,
  work: (advance: Advance) => Promise<T>,
): Promise<T> {
  if (!process.stderr.isTTY) return work(() => {});
  const bar = new SingleBar(
    {
      format: `${label} {bar} {percentage}%  {eta_formatted} left`,
      stream: process.stderr,
      clearOnComplete: true,
      // Otherwise the bar turns line wrapping off, and Ctrl-C would leave it so.
      linewrap: true,
    },
    Presets.shades_classic,
  );
  bar.start(total, 0);
  try {
    return await work((amount = 1) => bar.increment(amount));
  } finally {
    bar.stop();
  }
}
