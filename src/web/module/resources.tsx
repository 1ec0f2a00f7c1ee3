import type { JSX } from "hono/jsx/jsx-runtime";
import type { ModuleDirectory, Resource } from "../../inspect/types.ts";
import { Card, Empty } from "../components/blocks.tsx";
import { Table } from "../components/table.tsx";

export function Resources({ directory }: { directory: ModuleDirectory }): JSX.Element {
  const { resources, dataSources } = directory;
  return (
    <>
      {resources.length > 0 ? (
        <ByType title="Resources" resources={resources} />
      ) : (
        <Card>
          <Empty title="No resources">This module declares none of its own.</Empty>
        </Card>
      )}
      {dataSources.length > 0 && <ByType title="Data sources" resources={dataSources} />}
    </>
  );
}

function ByType({ title, resources }: { title: string; resources: Resource[] }): JSX.Element {
  const groups = [...Map.groupBy(resources, ({ type }) => type)].sort(([a], [b]) =>
    a < b ? -1 : 1,
  );
  return (
    <Card title={title} count={resources.length}>
      <Table
        label={title}
        rows={groups}
        columns={[
          { title: "Type", cell: ([type]) => <code class="name">{type}</code> },
          {
            title: "Names",
            cell: ([, members]) => (
              <code class="muted">{members.map(({ name }) => name).join(", ")}</code>
            ),
          },
        ]}
      />
    </Card>
  );
}
