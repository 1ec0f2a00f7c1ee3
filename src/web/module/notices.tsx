import type { JSX } from "hono/jsx/jsx-runtime";
import { isPrerelease, versionSortKey } from "../../core/version.ts";
import { Notice, OutsideLink } from "../components/blocks.tsx";
import type { ModuleView, VersionView } from "../model.ts";
import { compareUrl, moduleUrl } from "../urls.ts";

/** Says when a version is not the one to use. */
export function VersionNotices(props: { module: ModuleView; version: VersionView }): JSX.Element {
  const { module } = props;
  const { version, revocation, deprecation } = props.version;
  const { latest } = module;
  return (
    <>
      {revocation && (
        <Notice tone="danger" title="This version is revoked and cannot be installed.">
          {revocation.message} <MoreLink href={revocation.link} />
        </Notice>
      )}
      {deprecation && (
        <Notice tone="warning" title="This version is deprecated.">
          {deprecation.reason} <MoreLink href={deprecation.link} />
        </Notice>
      )}
      {isPrerelease(version) && (
        <Notice tone="info" title="This is a prerelease.">
          Terraform installs it only when you name its exact version.
        </Notice>
      )}
      {latest && latest !== version && (
        <Notice tone="info" title="This is not the latest version.">
          Go to <a href={moduleUrl(module, latest)}>{latest}</a>, or see{" "}
          <a
            href={
              versionSortKey(version) < versionSortKey(latest)
                ? compareUrl(module, version, latest)
                : compareUrl(module, latest, version)
            }
          >
            what changed
          </a>
          .
        </Notice>
      )}
    </>
  );
}

function MoreLink({ href }: { href?: string | null }): JSX.Element | null {
  return href ? <OutsideLink href={href}>Read more</OutsideLink> : null;
}
