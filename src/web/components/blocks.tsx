import type { Child, PropsWithChildren } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import { formatCount } from "../format.ts";
import { Icon } from "./icon.tsx";

export type Tone = "info" | "good" | "warning" | "danger";

export function Tag(props: PropsWithChildren<{ tone?: Tone }>): JSX.Element {
  return <span class={`tag ${props.tone ?? "neutral"}`}>{props.children}</span>;
}

export function Count({ of }: { of: number }): JSX.Element {
  return <span class="count">{formatCount(of)}</span>;
}

type NoticeProps = PropsWithChildren<{ tone: Tone; title?: string; role?: "alert" | "status" }>;

export function Notice({ tone, title, role, children }: NoticeProps): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={role}>
      <Icon name={tone} />
      <div>
        {title && <strong>{title} </strong>}
        {children}
      </div>
    </div>
  );
}

type CardProps = PropsWithChildren<{ title?: Child; count?: number; aside?: Child }>;

/** A box whose children reach its edges, such as a table. Wrap other content in `Padded`. */
export function Card({ title, count, aside, children }: CardProps): JSX.Element {
  return (
    <section class="card">
      {title && (
        <header class="card-head">
          <h2>
            {title} {count !== undefined && <Count of={count} />}
          </h2>
          {aside}
        </header>
      )}
      {children}
    </section>
  );
}

export function Padded({ children }: PropsWithChildren): JSX.Element {
  return <div class="card-body stack">{children}</div>;
}

/** Stands in for a list that has nothing in it. */
export function Empty({ title, children }: PropsWithChildren<{ title: string }>): JSX.Element {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

/** A part of a settings page, with its explanation beside it. */
export function Section(props: PropsWithChildren<{ title: string; about: Child }>): JSX.Element {
  return (
    <section class="section">
      <header>
        <h2>{props.title}</h2>
        <p>{props.about}</p>
      </header>
      <div class="stack">{props.children}</div>
    </section>
  );
}

/** Labelled values. Those without a value are left out. */
export function Facts({ facts }: { facts: [label: string, value: Child][] }): JSX.Element {
  return (
    <dl class="facts">
      {facts
        .filter(([, value]) => value)
        .map(([label, value]) => (
          <>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </>
        ))}
    </dl>
  );
}

export function Commit({ sha }: { sha: string }): JSX.Element {
  return <code title={sha}>{sha.slice(0, 12)}</code>;
}

/** A link to an address that a user supplied. Anything but a web address stays text. */
export function OutsideLink(props: PropsWithChildren<{ href?: string | null }>): JSX.Element {
  const { href, children } = props;
  if (!href || !/^https?:\/\//i.test(href)) return <span>{children}</span>;
  return (
    <a href={href} rel="nofollow noopener noreferrer">
      {children}
    </a>
  );
}
