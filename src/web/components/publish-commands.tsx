import type { JSX } from "hono/jsx/jsx-runtime";
import { Snippet } from "./code.tsx";

interface PublishCommandsProps {
  origin: string;
  /** ORG/NAME/PROVIDER, or an example of one. */
  address: string;
  version?: string;
}

export function PublishCommands({
  origin,
  address,
  version = "1.0.0",
}: PublishCommandsProps): JSX.Element {
  const commands = [
    `export MORAINE_REGISTRY=${origin}`,
    "export MORAINE_TOKEN=mrn_...  # with the publish role",
    `moraine publish . --module ${address} --version ${version}`,
  ];
  return <Snippet caption="In the module's folder" source={commands.join("\n")} />;
}
