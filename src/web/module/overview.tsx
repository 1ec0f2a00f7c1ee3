import type { JSX } from "hono/jsx/jsx-runtime";
import { Card, Empty } from "../components/blocks.tsx";
import { Snippet } from "../components/code.tsx";
import type { RenderedDocument } from "../markdown/render.ts";
import { moduleUrl } from "../urls.ts";
import { Document } from "./document.tsx";
import { Sidebar, type SidebarProps } from "./sidebar.tsx";
import { usageBlock } from "./usage.ts";

interface OverviewProps extends Omit<SidebarProps, "headings"> {
  host: string;
  readme: RenderedDocument;
}

export function Overview({ host, readme, ...about }: OverviewProps): JSX.Element {
  const { module, version, directory } = about;
  const filesUrl = moduleUrl(module, version.version, "files", directory.path);
  const callable =
    !version.revocation && !directory.empty && !directory.path.startsWith("examples/");
  return (
    <div class="with-sidebar">
      <div class="stack">
        {callable && (
          <Snippet
            caption={
              directory.inputs.some(({ required }) => required)
                ? "Usage"
                : "Usage: no input is required"
            }
            source={usageBlock(host, module, version.version, directory)}
            hcl
          />
        )}
        {directory.readme.trim() === "" ? (
          <Card>
            <Empty title="No README">
              A README.md beside <a href={filesUrl}>these files</a> would be shown here.
            </Empty>
          </Card>
        ) : (
          <Document title="README" document={readme} wholeUrl={filesUrl} />
        )}
      </div>
      <Sidebar {...about} headings={readme.headings} />
    </div>
  );
}
