import type { Child, PropsWithChildren } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import type { Change, ModuleDirectory, ModuleInterface } from "../../inspect/types.ts";
import { Facts, OutsideLink, Tag } from "../components/blocks.tsx";
import { type Destination, LinkList } from "../components/navigation.tsx";
import { Time } from "../components/time.tsx";
import { formatCount, formatSize } from "../format.ts";
import type { Heading } from "../markdown/render.ts";
import type { ModuleView, VersionView } from "../model.ts";
import { compareUrl, directoryUrl } from "../urls.ts";

const OUTLINE_LENGTH = 60;

export interface SidebarProps {
  module: ModuleView;
  version: VersionView;
  contents: ModuleInterface;
  directory: ModuleDirectory;
  /** Missing for a module's first version. */
  sincePrevious?: { from: string; changes: Change[] };
  headings: Heading[];
}

export function Sidebar(props: SidebarProps): JSX.Element {
  const { module, version, contents, directory } = props;
  const linksTo = (directories: ModuleDirectory[]): Destination[] =>
    directories.map(({ name, path }) => ({
      label: name || "Root module",
      href: directoryUrl(module, version.version, path),
      current: path === directory.path,
    }));
  const outline = props.headings.filter(({ level }) => level === 2).slice(0, OUTLINE_LENGTH);
  const requirements: [string, Child][] = [
    ["Terraform", directory.requiredVersion && <code>{directory.requiredVersion}</code>],
    ...directory.providers.map(({ name, version }): [string, Child] => [
      name,
      <code>{version || "any"}</code>,
    ]),
  ];
  return (
    <aside class="sidebar stack" aria-label="About this version">
      <Part title="This version">
        <Facts facts={versionFacts(props)} />
      </Part>
      {requirements.some(([, value]) => value) && (
        <Part title="Requires">
          <Facts facts={requirements} />
        </Part>
      )}
      {contents.submodules.length > 0 && (
        <Part title="Submodules">
          <LinkList links={linksTo(contents.submodules)} />
        </Part>
      )}
      {contents.examples.length > 0 && (
        <Part title="Examples">
          <LinkList links={linksTo(contents.examples)} />
        </Part>
      )}
      <Part title="Checksums">
        <dl class="digests">
          <dt>Archive SHA-256 ({formatSize(version.size)})</dt>
          <dd>
            <code class="digest">{version.sha256}</code>
          </dd>
          <dt>Files SHA-256</dt>
          <dd>
            <code class="digest">{version.filesSha256}</code>
          </dd>
        </dl>
      </Part>
      {outline.length > 2 && (
        <Part title="In the README" sticky>
          <LinkList links={outline.map(({ id, text }) => ({ label: text, href: `#${id}` }))} />
        </Part>
      )}
    </aside>
  );
}

function Part(props: PropsWithChildren<{ title: string; sticky?: boolean }>): JSX.Element {
  return (
    <section class={props.sticky ? "sticky" : undefined}>
      <h2 class="side-title">{props.title}</h2>
      {props.children}
    </section>
  );
}

function versionFacts({ module, version, sincePrevious }: SidebarProps): [string, Child][] {
  const { provenance } = version;
  const commit = provenance?.commit ?? version.commit;
  const breaking = sincePrevious?.changes.filter((change) => change.breaking).length;
  const changes = sincePrevious && (
    <>
      <a href={compareUrl(module, sincePrevious.from, version.version)}>
        {sincePrevious.changes.length || "None"} since {sincePrevious.from}
      </a>{" "}
      {breaking ? <Tag tone="danger">{breaking} breaking</Tag> : null}
    </>
  );
  return [
    ["Published", <Time at={version.publishedAt} />],
    ["By", version.publisher],
    ["Commit", commit && <code title={commit}>{commit.slice(0, 12)}</code>],
    ["Tag", version.tag && <code>{version.tag}</code>],
    [
      "Built in",
      provenance && <OutsideLink href={provenance.runUrl}>{provenance.repository}</OutsideLink>,
    ],
    [
      "Source",
      module.source && (
        <OutsideLink href={module.source}>{module.source.replace(/^https?:\/\//, "")}</OutsideLink>
      ),
    ],
    ["Changes", changes],
    ["Downloads", `${formatCount(version.downloads)} of ${formatCount(module.downloads)} in all`],
  ];
}
