import type { JSX } from "hono/jsx/jsx-runtime";
import type { ModuleFile } from "../../archive/types.ts";
import type { ModuleAddress } from "../../core/address.ts";
import { Card, Tag, type Tone } from "../components/blocks.tsx";
import { formatCount } from "../format.ts";
import { moduleUrl } from "../urls.ts";

const MOST_LISTED = 300;

export interface FileListing {
  version: string;
  files: ModuleFile[];
}

interface ChangedFilesProps {
  module: ModuleAddress;
  from: FileListing;
  to: FileListing;
}

/** From the stored checksums, so it also shows releases that leave the interface alone. */
export function ChangedFiles({ module, from, to }: ChangedFilesProps): JSX.Element | null {
  const before = new Map(from.files.map((file) => [file.path, file]));
  const changes: { path: string; version: string; label: string; tone?: Tone }[] = [];
  for (const { path, sha256, executable } of to.files) {
    const old = before.get(path);
    before.delete(path);
    if (!old) changes.push({ path, version: to.version, label: "added", tone: "good" });
    else if (old.sha256 !== sha256 || old.executable !== executable) {
      changes.push({ path, version: to.version, label: "changed" });
    }
  }
  for (const path of before.keys()) {
    changes.push({ path, version: from.version, label: "removed", tone: "warning" });
  }
  if (changes.length === 0) return null;

  const changelog = to.files.find(({ path }) => /^change(?:log|s)(?:\.md)?$/i.test(path));
  const notes = changelog && (
    <a class="small" href={moduleUrl(module, to.version, "files", changelog.path)}>
      Read the changelog
    </a>
  );
  return (
    <Card title="Files that differ" count={changes.length} aside={notes}>
      <ul class="rows">
        {changes.slice(0, MOST_LISTED).map(({ path, version, label, tone }) => (
          <li class="change">
            <Tag tone={tone}>{label}</Tag>
            <a href={moduleUrl(module, version, "files", path)}>
              <code>{path}</code>
            </a>
          </li>
        ))}
        {changes.length > MOST_LISTED && (
          <li class="muted">And {formatCount(changes.length - MOST_LISTED)} more.</li>
        )}
      </ul>
    </Card>
  );
}
