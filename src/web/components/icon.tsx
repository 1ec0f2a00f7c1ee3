import type { JSX } from "hono/jsx/jsx-runtime";

const CIRCLE = "M1.75 8a6.25 6.25 0 1 0 12.5 0 6.25 6.25 0 0 0-12.5 0";

const PATHS = {
  check: "M3 8.5l3.25 3.25L13 4.5",
  chevron: "M4 6l4 4 4-4",
  clock: `${CIRCLE}M8 4.75V8l2.25 1.5`,
  commit: "M5.25 8a2.75 2.75 0 1 0 5.5 0 2.75 2.75 0 0 0-5.5 0H1m9.75 0H15",
  copy: "M5.75 5.75h8v8h-8zM3 10.25h-.75v-8h8V3",
  danger: `${CIRCLE}M3.75 12.25l8.5-8.5`,
  download: "M8 2.25v8M4.75 7.25 8 10.5l3.25-3.25M2.75 13.75h10.5",
  file: "M3.25 1.75h6l3.5 3.5v9h-9.5zM9 2v3.5h3.5",
  folder: "M1.75 2.75H6l1.5 2h6.75v8.5H1.75z",
  good: `${CIRCLE}M5.25 8.25l2 2 3.5-4`,
  info: `${CIRCLE}M8 7.5V11M8 5v.01`,
  lock: "M3.25 7.25h9.5v6.5h-9.5zM5.25 7V5a2.75 2.75 0 0 1 5.5 0v2",
  search: "M2 7a5 5 0 1 0 10 0A5 5 0 0 0 2 7m8.75 3.75L14 14",
  shield: "M8 1.75l5.25 2V8c0 3-2.25 5-5.25 6.25C5 13 2.75 11 2.75 8V3.75zM5.75 8l1.6 1.6 2.9-3.2",
  tag: "M2.25 2.25h5.5l6.25 6.25L8.5 14 2.25 7.75zM5.25 5.25v.01",
  warning: "M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.01",
};

type IconName = keyof typeof PATHS;

/** Decoration only: the text beside it carries the meaning. */
export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
