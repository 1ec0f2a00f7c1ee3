import type { JSX } from "hono/jsx/jsx-runtime";
import { Notice } from "../components/blocks.tsx";
import { Snippet } from "../components/code.tsx";
import { PublishCommands } from "../components/publish-commands.tsx";
import { sourceHosts } from "../hosts.ts";
import { Hero } from "./hero.tsx";

export function FirstModule({
  origin,
  signedIn,
}: {
  origin: string;
  signedIn: boolean;
}): JSX.Element {
  const [host] = sourceHosts(origin);
  return (
    <>
      <Hero
        title="Publish your first module"
        lede="There is no module here that you may read yet."
      />
      <div class="container page-body">
        <div class="getting-started stack">
          {!signedIn && (
            <Notice tone="info" title="Modules are private by default.">
              <a href="/sign-in">Sign in</a> to see those of your organizations.
            </Notice>
          )}
          <ol class="steps stack">
            <li class="stack">
              <h2>Create an organization and a token</h2>
              <p>
                Sign in with the administrator's token, <a href="/app">create an organization</a>,
                and give it a token with the publish role.
              </p>
            </li>
            <li class="stack">
              <h2>Publish a folder</h2>
              <PublishCommands origin={origin} address="acme/network/aws" />
              <p>
                Or link a repository on the organization's page, and every tag becomes a version.
              </p>
            </li>
            <li class="stack">
              <h2>Use it</h2>
              <Snippet
                caption="main.tf"
                source={`module "network" {\n  source  = "${host}/acme/network/aws"\n  version = "1.0.0"\n}`}
                hcl
              />
            </li>
          </ol>
        </div>
      </div>
    </>
  );
}
