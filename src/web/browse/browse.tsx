import type { JSX } from "hono/jsx/jsx-runtime";
import type { ModuleAddress } from "../../core/address.ts";
import { Card, Empty, Tag } from "../components/blocks.tsx";
import { Icon } from "../components/icon.tsx";
import { Monogram, VerifiedTag } from "../components/monogram.tsx";
import { type Destination, LinkList, LinkRow, Pager } from "../components/navigation.tsx";
import { Time } from "../components/time.tsx";
import { plural } from "../format.ts";
import { moduleUrl, withQuery } from "../urls.ts";

export const SORTS = ["relevance", "downloads", "recency"] as const;
const SORT_LABELS = { relevance: "Best match", downloads: "Most downloaded", recency: "Newest" };

export type BrowseQuery = {
  q?: string;
  organization?: string;
  provider?: string;
  verified?: "true";
  sort?: (typeof SORTS)[number];
  page?: number;
};

export interface Listed extends ModuleAddress {
  version: string;
  description: string;
  publishedAt: string;
  downloads: number;
  verified: boolean;
  deprecated: boolean;
}

export interface Facet {
  value: string;
  count: number;
}

interface BrowseProps {
  query: BrowseQuery;
  modules: Listed[];
  more: boolean;
  organizations: Facet[];
  providers: Facet[];
}

export function Browse({
  query,
  modules,
  more,
  organizations,
  providers,
}: BrowseProps): JSX.Element {
  const urlWith = (change: BrowseQuery): string =>
    withQuery("/", { ...query, page: undefined, ...change });
  const choices = (key: "organization" | "provider", facets: Facet[]): Destination[] => [
    { label: "All", href: urlWith({ [key]: undefined }), current: !query[key] },
    ...facets.map(({ value, count }) => ({
      label: value,
      count,
      href: urlWith({ [key]: value }),
      current: value.toLowerCase() === query[key]?.toLowerCase(),
    })),
  ];
  const sorts = SORTS.filter((sort) => query.q || sort !== "relevance");
  const currentSort = sorts.find((sort) => sort === query.sort) ?? sorts[0];
  return (
    <div class="container page-body browse">
      <nav class="filters stack" aria-label="Filters">
        <Filter title="Organization" links={choices("organization", organizations)} />
        <Filter title="Provider" links={choices("provider", providers)} />
        <Filter
          title="Status"
          links={[
            { label: "All", href: urlWith({ verified: undefined }), current: !query.verified },
            { label: "Verified", href: urlWith({ verified: "true" }), current: !!query.verified },
          ]}
        />
      </nav>
      <div class="stack">
        <div class="results-head row">
          <h2>{query.q ? `Results for “${query.q}”` : "Modules"}</h2>
          <LinkRow
            look="segments"
            label="Sort"
            links={sorts.map((sort) => ({
              label: SORT_LABELS[sort],
              href: urlWith({ sort }),
              current: sort === currentSort,
            }))}
          />
        </div>
        <Card>
          {modules.length > 0 ? (
            <ul class="rows">{modules.map(Result)}</ul>
          ) : (
            <Empty title="No module matches">
              Try fewer words, or <a href="/">clear the search and filters</a>.
            </Empty>
          )}
        </Card>
        <Pager page={query.page ?? 1} more={more} urlOf={(page) => urlWith({ page })} />
      </div>
    </div>
  );
}

function Filter({ title, links }: { title: string; links: Destination[] }): JSX.Element {
  return (
    <section>
      <h2 class="side-title">{title}</h2>
      <LinkList links={links} />
    </section>
  );
}

function Result(module: Listed): JSX.Element {
  return (
    <li class="result">
      <Monogram provider={module.provider} />
      <div>
        <div class="row">
          <h3>
            <a href={moduleUrl(module)}>
              <span class="muted">{module.organization} / </span>
              {module.name}
              <span class="muted"> / {module.provider}</span>
            </a>
          </h3>
          {module.verified && <VerifiedTag />}
          {module.deprecated && <Tag tone="warning">Deprecated</Tag>}
        </div>
        {module.description && <p>{module.description}</p>}
        <p class="meta">
          <span>
            <Icon name="tag" /> {module.version}
          </span>
          <span>
            <Icon name="clock" /> <Time at={module.publishedAt} />
          </span>
          <span>
            <Icon name="download" /> {plural(module.downloads, "download")}
          </span>
        </p>
      </div>
    </li>
  );
}
