import type { PropsWithChildren } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import type { ModuleDirectory } from "../../inspect/types.ts";
import { Tag } from "../components/blocks.tsx";
import { Icon } from "../components/icon.tsx";
import { Monogram, PrivateTag, VerifiedTag } from "../components/monogram.tsx";
import {
  type Crumb,
  Crumbs,
  type Destination,
  LinkList,
  LinkRow,
} from "../components/navigation.tsx";
import type { ModuleView, VersionView } from "../model.ts";
import { directoryUrl, moduleUrl, withQuery } from "../urls.ts";
import { VersionNotices } from "./notices.tsx";

const MENU_LENGTH = 12;

export const DIRECTORY_TABS = ["", "inputs", "outputs", "resources", "dependencies"] as const;
export type DirectoryTab = (typeof DIRECTORY_TABS)[number];
export type Tab = DirectoryTab | "files" | "versions" | "used-by" | "settings";

/** What every page of a module shows at its top. */
export interface ModuleScene {
  module: ModuleView;
  /** The installable versions, highest first. */
  versions: string[];
  canManage: boolean;
  /** Missing while the module has no version to show. */
  shown?: Shown;
}

export interface Shown {
  version: VersionView;
  directory: ModuleDirectory;
}

type FrameProps = PropsWithChildren<{ scene: ModuleScene; tab: Tab }>;

export function ModuleFrame({ scene, tab, children }: FrameProps): JSX.Element {
  const { module, shown } = scene;
  const path = shown?.directory.path;
  const aboutVersion = !["versions", "used-by", "settings"].includes(tab);
  return (
    <>
      <div class="page-head">
        <div class="container">
          <div class="identity">
            <Monogram provider={module.provider} />
            <div>
              <Crumbs label="Breadcrumb" crumbs={crumbsOf(scene)} />
              <div class="title-row">
                <h1>{shown?.directory.name || module.name}</h1>
                {shown && aboutVersion && <VersionMenu scene={scene} shown={shown} tab={tab} />}
                {aboutVersion && shown?.version.version === module.latest && (
                  <Tag tone="good">Latest</Tag>
                )}
                {path && <Tag>{path.startsWith("examples/") ? "Example" : "Submodule"}</Tag>}
                {module.verified && <VerifiedTag />}
                {!module.public && <PrivateTag />}
              </div>
            </div>
          </div>
          {module.description && !path && <p class="lede">{module.description}</p>}
          <LinkRow look="tabs" label="Module" links={tabsOf(scene, tab)} />
        </div>
      </div>
      <div class="container page-body stack">
        {shown && aboutVersion && <VersionNotices module={module} version={shown.version} />}
        {children}
      </div>
    </>
  );
}

function crumbsOf({ module, shown }: ModuleScene): Crumb[] {
  const { organization, name, provider } = module;
  const inside = shown?.directory.path ? moduleUrl(module, shown.version.version) : undefined;
  return [
    { label: organization, href: withQuery("/", { organization }) },
    { label: name, href: inside },
    { label: provider, href: withQuery("/", { provider }) },
  ];
}

function tabsOf({ module, shown, versions, canManage }: ModuleScene, current: Tab): Destination[] {
  const tabs: Destination[] = [];
  const add = (tab: Tab, label: string, href: string, count?: number): void => {
    tabs.push({ label, href, count, current: tab === current });
  };
  if (shown) {
    const { version } = shown.version;
    const { path, inputs, outputs, resources } = shown.directory;
    const url = (tab: DirectoryTab): string => directoryUrl(module, version, path, tab);
    add("", "Overview", url(""));
    add("inputs", "Inputs", url("inputs"), inputs.length);
    add("outputs", "Outputs", url("outputs"), outputs.length);
    add("resources", "Resources", url("resources"), resources.length);
    add("dependencies", "Dependencies", url("dependencies"));
    add("files", "Files", moduleUrl(module, version, "files", path));
  } else add("", "Overview", moduleUrl(module));
  add("versions", "Versions", moduleUrl(module, "versions"), versions.length);
  add("used-by", "Used by", moduleUrl(module, "used-by"));
  if (canManage) add("settings", "Settings", moduleUrl(module, "settings"));
  return tabs;
}

function VersionMenu(props: { scene: ModuleScene; shown: Shown; tab: Tab }): JSX.Element {
  const { module, versions } = props.scene;
  const { version, directory } = props.shown;
  const links = versions.slice(0, MENU_LENGTH).map((other) => ({
    label: (
      <>
        {other} {other === module.latest && <Tag tone="good">Latest</Tag>}
      </>
    ),
    href: directoryUrl(module, other, directory.path, props.tab),
    current: other === version.version,
  }));
  return (
    <details class="menu">
      <summary class="button compact">
        <span class="unseen">Version </span>
        {version.version} <Icon name="chevron" />
      </summary>
      <div class="menu-items card">
        <LinkList
          links={[...links, { label: "All versions", href: moduleUrl(module, "versions") }]}
        />
      </div>
    </details>
  );
}
