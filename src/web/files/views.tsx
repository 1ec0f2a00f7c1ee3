import type { PropsWithChildren } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import type { ModuleFile } from "../../archive/types.ts";
import { highlightHcl, isHcl, tokensByLine } from "../code/highlight.ts";
import { Card, Tag } from "../components/blocks.tsx";
import { colourTokens } from "../components/code.tsx";
import { Icon } from "../components/icon.tsx";
import { Crumbs } from "../components/navigation.tsx";
import { Table } from "../components/table.tsx";
import { formatSize } from "../format.ts";
import type { DocumentPlace } from "../markdown/links.ts";

const NUMBERED_LINES = 10_000;

interface FolderEntry {
  name: string;
  path: string;
  size: number;
  /** Missing for a folder. */
  file?: ModuleFile;
}

/** What lies directly in `folder`, folders first. */
export function listFolder(files: readonly ModuleFile[], folder: string): FolderEntry[] {
  const prefix = folder && `${folder}/`;
  const entries = new Map<string, FolderEntry>();
  for (const file of files.filter(({ path }) => path.startsWith(prefix))) {
    const [name = ""] = file.path.slice(prefix.length).split("/", 1);
    const path = prefix + name;
    const size = file.size + (entries.get(name)?.size ?? 0);
    entries.set(name, { name, path, size, file: path === file.path ? file : undefined });
  }
  return [...entries.values()].sort((a, b) => Number(!!a.file) - Number(!!b.file));
}

export function PathCrumbs({
  path,
  root,
  place,
}: {
  path: string;
  root: string;
  place: DocumentPlace;
}): JSX.Element {
  const parts = path === "" ? [] : path.split("/");
  const crumbs = [root, ...parts].map((label, depth) => ({
    label,
    href: depth < parts.length ? place.pageUrl(parts.slice(0, depth).join("/")) : undefined,
  }));
  return <Crumbs label="Path" crumbs={crumbs} />;
}

export function Folder({
  entries,
  place,
}: {
  entries: FolderEntry[];
  place: DocumentPlace;
}): JSX.Element {
  const nameOf = ({ name, path, file }: FolderEntry): JSX.Element => (
    <a class={file ? "file-name" : "file-name folder"} href={place.pageUrl(path)}>
      <Icon name={file ? "file" : "folder"} />
      {name}{" "}
      {file ? file.executable && <Tag>Executable</Tag> : <span class="unseen">(folder)</span>}
    </a>
  );
  return (
    <Card>
      <Table
        label="Files"
        rows={entries}
        columns={[
          { title: "Name", cell: nameOf },
          {
            title: "Size",
            end: true,
            cell: ({ size }) => <span class="muted">{formatSize(size)}</span>,
          },
        ]}
      />
    </Card>
  );
}

export function FileCard({
  file,
  rawUrl,
  children,
}: PropsWithChildren<{ file: ModuleFile; rawUrl: string }>): JSX.Element {
  const aside = (
    <div class="row">
      <span class="muted small" title={`SHA-256 ${file.sha256}`}>
        {formatSize(file.size)}
      </span>
      <a class="button compact" href={rawUrl}>
        Raw
      </a>
    </div>
  );
  return (
    <Card title={file.path.split("/").at(-1)} aside={aside}>
      {children}
    </Card>
  );
}

export function SourceText({ path, text }: { path: string; text: string }): JSX.Element {
  if (text.split("\n", NUMBERED_LINES + 1).length > NUMBERED_LINES) {
    return (
      <pre class="source unnumbered" tabindex={0}>
        {text}
      </pre>
    );
  }
  const source = text.replace(/\r?\n$/, "");
  const lines = tokensByLine(isHcl(path) ? highlightHcl(source) : [{ text: source }]);
  return (
    <pre class="source" tabindex={0}>
      <code>
        {lines.map((tokens, index) => (
          <span class="line" id={`L${index + 1}`}>
            {colourTokens(tokens)}
            {"\n"}
          </span>
        ))}
      </code>
    </pre>
  );
}
