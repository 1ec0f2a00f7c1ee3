import type { JSX } from "hono/jsx/jsx-runtime";
import type { ModuleCall, ModuleDirectory } from "../../inspect/types.ts";
import { Card, Empty } from "../components/blocks.tsx";
import { Table } from "../components/table.tsx";

interface DependenciesProps {
  directory: ModuleDirectory;
  /** The called module's page, when it is in this registry. */
  urlOf(call: ModuleCall): string | undefined;
}

export function Dependencies({ directory, urlOf }: DependenciesProps): JSX.Element {
  const { providers, calls, requiredVersion } = directory;
  const terraform = requiredVersion && (
    <span class="muted small">
      Terraform <code>{requiredVersion}</code>
    </span>
  );
  return (
    <>
      <Card title="Providers" count={providers.length} aside={terraform}>
        {providers.length === 0 ? (
          <Empty title="No providers" />
        ) : (
          <Table
            label="Providers"
            rows={providers}
            columns={[
              { title: "Name", cell: ({ name }) => <code class="name">{name}</code> },
              {
                title: "Source",
                cell: ({ source, namespace, name }) => (
                  <code>{source || `${namespace}/${name}`}</code>
                ),
              },
              {
                title: "Version",
                end: true,
                cell: ({ version }) => <code>{version || "any"}</code>,
              },
            ]}
          />
        )}
      </Card>
      <Card title="Modules" count={calls.length}>
        {calls.length === 0 ? (
          <Empty title="No module calls" />
        ) : (
          <Table
            label="Modules"
            rows={calls}
            columns={[
              { title: "Name", cell: ({ name }) => <code class="name">{name}</code> },
              {
                title: "Source",
                cell: (call) => <Source source={call.source} href={urlOf(call)} />,
              },
              {
                title: "Version",
                end: true,
                cell: ({ local, version }) =>
                  local ? <span class="muted">Included</span> : <code>{version || "any"}</code>,
              },
            ]}
          />
        )}
      </Card>
    </>
  );
}

function Source({ source, href }: { source: string; href?: string }): JSX.Element {
  const code = <code>{source}</code>;
  return href ? <a href={href}>{code}</a> : code;
}
