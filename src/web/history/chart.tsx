import type { JSX } from "hono/jsx/jsx-runtime";
import { Card, Padded } from "../components/blocks.tsx";
import { formatCount, formatDate, plural } from "../format.ts";

const BAR_SHARE = 0.72;

interface DayCount {
  /** YYYY-MM-DD, in UTC. */
  day: string;
  downloads: number;
}

/** A bar for each of `days`, which are consecutive. */
export function DownloadsChart({ days }: { days: DayCount[] }): JSX.Element {
  const total = days.reduce((sum, { downloads }) => sum + downloads, 0);
  const peak = Math.max(...days.map(({ downloads }) => downloads));
  const top = roundUp(peak);
  const summary = `${plural(total, "download")} in the last ${days.length} days`;
  const labelled = [days[0], days[Math.floor(days.length / 2)], days.at(-1)];
  return (
    <Card title="Downloads by day" aside={<span class="muted small">{summary}</span>}>
      <Padded>
        <div class="chart">
          <div class="chart-scale" aria-hidden="true">
            {[top, top / 2, 0].map((count) => (
              <span>{formatCount(count)}</span>
            ))}
          </div>
          <svg role="img" aria-label={`${summary}, and at most ${formatCount(peak)} on one day`}>
            {[0, 0.5, 1].map((height) => (
              <line x2="100%" y1={percent(height)} y2={percent(height)} />
            ))}
            {days.map(
              ({ day, downloads }, index) =>
                downloads > 0 && (
                  <rect
                    x={percent((index + (1 - BAR_SHARE) / 2) / days.length)}
                    y={percent(1 - downloads / top)}
                    width={percent(BAR_SHARE / days.length)}
                    height={percent(downloads / top)}
                    rx="1.5"
                  >
                    <title>{`${formatDate(day)}: ${plural(downloads, "download")}`}</title>
                  </rect>
                ),
            )}
          </svg>
          <div class="chart-days" aria-hidden="true">
            {labelled.map((entry) => (
              <span>{entry && formatDate(entry.day)}</span>
            ))}
          </div>
        </div>
      </Padded>
    </Card>
  );
}

/** The next round number whose half is whole too. */
function roundUp(count: number): number {
  const step = 2 * 10 ** Math.max(Math.floor(Math.log10(count / 2)), 0);
  return Math.max(Math.ceil(count / step), 1) * step;
}

function percent(share: number): string {
  return `${(share * 100).toFixed(2)}%`;
}
