import type { Child } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import { Count } from "./blocks.tsx";

export interface Destination {
  label: Child;
  href: string;
  current?: boolean;
  count?: number;
}

function Link({ label, href, current, count }: Destination): JSX.Element {
  return (
    <a href={href} aria-current={current ? "page" : undefined}>
      {label} {count !== undefined && <Count of={count} />}
    </a>
  );
}

interface LinkRowProps {
  label: string;
  links: Destination[];
  look: "tabs" | "segments";
}

export function LinkRow({ label, links, look }: LinkRowProps): JSX.Element {
  return (
    <nav class={look} aria-label={label}>
      {links.map(Link)}
    </nav>
  );
}

export function LinkList({ links }: { links: Destination[] }): JSX.Element {
  return (
    <ul class="side-list">
      {links.map((link) => (
        <li>{Link(link)}</li>
      ))}
    </ul>
  );
}

export interface Crumb {
  label: string;
  href?: string;
}

export function Crumbs({ label, crumbs }: { label: string; crumbs: Crumb[] }): JSX.Element {
  return (
    <nav aria-label={label}>
      <ol class="crumbs">
        {crumbs.map((crumb) => (
          <li>{crumb.href ? <a href={crumb.href}>{crumb.label}</a> : crumb.label}</li>
        ))}
      </ol>
    </nav>
  );
}

export interface PagerProps {
  /** Counted from 1. */
  page: number;
  more: boolean;
  urlOf(page: number): string;
}

export function Pager({ page, more, urlOf }: PagerProps): JSX.Element | null {
  if (page === 1 && !more) return null;
  return (
    <nav class="pager" aria-label="Pages">
      {page > 1 && (
        <a class="button compact" rel="prev" href={urlOf(page - 1)}>
          Previous
        </a>
      )}
      <span>Page {page}</span>
      {more && (
        <a class="button compact" rel="next" href={urlOf(page + 1)}>
          Next
        </a>
      )}
    </nav>
  );
}
