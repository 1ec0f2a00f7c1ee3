import { raw } from "hono/html";
import type { Child, PropsWithChildren } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import type { Output } from "../../inspect/types.ts";
import { Card, Empty, Tag } from "../components/blocks.tsx";
import { SearchBox } from "../components/forms.tsx";
import { Pager } from "../components/navigation.tsx";
import type { DocumentPlace } from "../markdown/links.ts";
import { descriptionRenderer } from "../markdown/render.ts";
import { withQuery } from "../urls.ts";

const PAGE_SIZE = 500;

/** What inputs and outputs have in common. */
type Documented = Output;

export interface EntryListing {
  /** The page's own path. */
  url: string;
  query: string;
  page: number;
  place: DocumentPlace;
}

interface EntryListProps<Item> extends EntryListing {
  noun: "inputs" | "outputs";
  /** Those of one group follow each other. */
  items: Item[];
  groupOf(item: Item): string;
  render(item: Item, descriptionHtml: string): Child;
}

/** A list that is filtered by the server on Enter, and by the script while one types. */
export function EntryList<Item extends Documented>(props: EntryListProps<Item>): JSX.Element {
  const { noun, url, query, page } = props;
  if (props.items.length === 0) {
    return (
      <Card>
        <Empty title={`No ${noun}`}>This module declares none.</Empty>
      </Card>
    );
  }
  const words = query.toLowerCase().split(/\s+/);
  const matches = props.items.filter(({ name, description }) => {
    const text = `${name} ${description}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
  const shown = matches.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
  const describe = descriptionRenderer(props.place);
  return (
    <>
      <div class="filter-bar">
        <SearchBox
          action={url}
          label={`Filter ${noun}`}
          value={query}
          live={shown.length === props.items.length}
        />
        <p class="muted small" role="status" data-matches="">
          {query && `Matches: ${matches.length}`}
        </p>
        {query && <a href={url}>Show all</a>}
      </div>
      {[...Map.groupBy(shown, props.groupOf)].map(([title, items]) => (
        <div data-group="">
          <Card title={title} count={items.length}>
            <div class="rows">
              {items.map((item) => props.render(item, describe(item.description)))}
            </div>
          </Card>
        </div>
      ))}
      <Pager
        page={page}
        more={matches.length > page * PAGE_SIZE}
        urlOf={(page) => withQuery(url, { q: query, page })}
      />
    </>
  );
}

type EntryProps = PropsWithChildren<{
  id: string;
  item: Documented;
  descriptionHtml: string;
  /** Goes below the name. */
  facts?: Child;
}>;

export function Entry({ id, item, descriptionHtml, facts, children }: EntryProps): JSX.Element {
  return (
    <div class="entry" id={id}>
      <div class="entry-head">
        <h3>
          <a href={`#${id}`}>{item.name}</a>
        </h3>
        {facts} {item.sensitive && <Tag tone="info">Sensitive</Tag>}
        {item.deprecated && <Tag tone="warning">Deprecated</Tag>}
      </div>
      <div class="entry-body">
        {item.deprecated && <p class="deprecation">{item.deprecated}</p>}
        {descriptionHtml ? (
          <div class="prose">{raw(descriptionHtml)}</div>
        ) : (
          <p class="muted small">No description</p>
        )}
        {children}
      </div>
    </div>
  );
}

export function Outputs({
  outputs,
  ...listing
}: EntryListing & { outputs: Output[] }): JSX.Element {
  return (
    <EntryList
      {...listing}
      noun="outputs"
      items={outputs}
      groupOf={() => "Outputs"}
      render={(output, html) => (
        <Entry id={`output-${output.name}`} item={output} descriptionHtml={html} />
      )}
    />
  );
}
