import type { JSX } from "hono/jsx/jsx-runtime";

const LABEL = "module";
const CHARACTER_WIDTH = 6.5;
const PADDING = 6;

/** A stand-alone SVG image of a module's latest version. */
export function Badge({ version }: { version: string | null }): JSX.Element {
  const value = version === null ? "none" : `v${version}`;
  const split = textWidth(LABEL) + 2 * PADDING;
  const width = split + textWidth(value) + 2 * PADDING;
  return (
    <svg xmlns="http://www.w3.org/2000/svg" width={width} height="20" role="img">
      <title>{`${LABEL}: ${value}`}</title>
      <rect width={width} height="20" rx="4" fill="#096b72" />
      <path d={`M4 0H${split}V20H4a4 4 0 0 1-4-4V4a4 4 0 0 1 4-4`} fill="#26393c" />
      <g fill="#fff" font-family="Verdana, DejaVu Sans, sans-serif" font-size="11">
        <text x={PADDING} y="14" textLength={textWidth(LABEL)}>
          {LABEL}
        </text>
        <text x={split + PADDING} y="14" textLength={textWidth(value)}>
          {value}
        </text>
      </g>
    </svg>
  );
}

function textWidth(text: string): number {
  const dots = text.split(".").length - 1;
  return Math.ceil((text.length - dots * 0.4) * CHARACTER_WIDTH);
}
