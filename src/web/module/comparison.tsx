import type { JSX } from "hono/jsx/jsx-runtime";
import type { ModuleAddress } from "../../core/address.ts";
import type { Bump, Change } from "../../inspect/types.ts";
import { Card, Notice, Padded, Tag } from "../components/blocks.tsx";
import { Button, SelectField } from "../components/forms.tsx";
import { plural } from "../format.ts";
import { moduleUrl } from "../urls.ts";

interface CompareFormProps {
  module: ModuleAddress;
  versions: string[];
  from?: string;
  to?: string;
}

export function CompareForm({ module, versions, from, to }: CompareFormProps): JSX.Element {
  const options = versions.map((version) => [version, version] as const);
  return (
    <Card title="Compare versions">
      <Padded>
        <form class="inline-form" action={moduleUrl(module, "compare")}>
          <SelectField name="from" label="From" options={options} value={from ?? versions[1]} />
          <SelectField name="to" label="To" options={options} value={to} />
          <Button look="primary">Compare</Button>
        </form>
      </Padded>
    </Card>
  );
}

interface ComparisonProps {
  from: string;
  to: string;
  requiredBump: Bump;
  changes: Change[];
}

export function Comparison({ from, to, requiredBump, changes }: ComparisonProps): JSX.Element {
  const breaking = changes.filter((change) => change.breaking);
  const others = changes.filter((change) => !change.breaking);
  return (
    <>
      {breaking.length > 0 ? (
        <Notice
          tone="danger"
          title={`${plural(breaking.length, "breaking change")} from ${from} to ${to}.`}
        >
          Read {breaking.length === 1 ? "it" : "them"} before you change versions. The changes
          amount to a {requiredBump} release.
        </Notice>
      ) : (
        <Notice tone="good" title={`No breaking change from ${from} to ${to}.`}>
          Inputs, outputs, requirements and resource addresses were compared. Still read your plan,
          since a resource's arguments may differ.
        </Notice>
      )}
      <Changes title="Breaking changes" changes={breaking} />
      <Changes title="Other changes" changes={others} />
    </>
  );
}

function Changes({ title, changes }: { title: string; changes: Change[] }): JSX.Element | null {
  if (changes.length === 0) return null;
  const directories = [...Map.groupBy(changes, ({ path }) => path)];
  const onlyRoot = changes.every(({ path }) => path === "");
  return (
    <Card title={title} count={changes.length}>
      <div class="rows">
        {directories.map(([path, members]) => (
          <>
            {!onlyRoot && <h3 class="row-title">{path || "Root module"}</h3>}
            {members.map(({ kind, breaking, message }) => (
              <div class="change">
                <Tag tone={breaking ? "danger" : /added/.test(kind) ? "good" : undefined}>
                  {kind.replace(/[-_]/g, " ")}
                </Tag>
                <p>
                  {message
                    .split("`")
                    .map((part, index) => (index % 2 ? <code>{part}</code> : part))}
                </p>
              </div>
            ))}
          </>
        ))}
      </div>
    </Card>
  );
}
