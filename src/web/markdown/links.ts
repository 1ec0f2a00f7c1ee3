import type { Element } from "hast";
import { ID_PREFIX } from "./allow-list.ts";
import { element, textOf } from "./tree.ts";

/** Where a document is, and how paths in its version become URLs. */
export interface DocumentPlace {
  /** The document's folder; "" for the module's root. */
  directory: string;
  pageUrl(path: string): string;
  rawUrl(path: string): string;
  /** Loading an image from another site tells that site who is reading, so the reader decides. */
  outsideImages?: boolean;
}

const VERSION_ROOT = "https://version.invalid";
const OUTSIDE_REL = ["nofollow", "noopener", "noreferrer"];

type Target = { outside: URL } | { path: string; fragment: string };

export function resolveLink(link: Element, place: DocumentPlace): void {
  const { href, name } = link.properties;
  // terraform-docs marks its rows with the obsolete <a name>.
  link.properties.id ??= name;
  link.properties.name = undefined;
  link.properties.href = undefined;
  if (typeof href !== "string" || (textOf(link).trim() === "" && !hasElements(link))) return;
  if (href.startsWith("#")) {
    link.properties.href = localFragment(href);
    return;
  }
  const target = locate(href, place);
  if (target && "outside" in target) {
    Object.assign(link.properties, { href: target.outside.href, rel: OUTSIDE_REL });
  } else if (target) link.properties.href = place.pageUrl(target.path) + target.fragment;
}

/** Returns true when it held back an image from another site and left a label in its place. */
export function resolveImage(image: Element, place: DocumentPlace): boolean {
  const { src, alt } = image.properties;
  const target = typeof src === "string" ? locate(src, place) : undefined;
  const label = String(alt || "Image");
  if (target && ("path" in target || place.outsideImages)) {
    const url = "path" in target ? place.rawUrl(target.path) : target.outside.href;
    Object.assign(image.properties, {
      src: url.replace(/^http:/, "https:"),
      alt: label,
      loading: "lazy",
    });
    return false;
  }
  Object.assign(image, element("span", { className: ["held-image"] }, label));
  return target !== undefined;
}

/** Resolves as a browser would, except that no run of "../" leaves the version. */
function locate(reference: string, { directory }: DocumentPlace): Target | undefined {
  const folder = directory.split("/").map(encodeURIComponent).join("/");
  const url = URL.parse(reference, `${VERSION_ROOT}/${folder && `${folder}/`}`);
  if (url === null) return undefined;
  if (url.origin !== VERSION_ROOT) return { outside: url };
  const path = decode(url.pathname)
    .split("/")
    .filter((part) => !["", ".", ".."].includes(part))
    .join("/");
  return { path, fragment: url.hash && localFragment(url.hash) };
}

function localFragment(hash: string): string {
  const ownAnchor = /^#(?:$|top$|L\d+$)/.test(hash) || hash.startsWith(`#${ID_PREFIX}`);
  return ownAnchor ? hash : `#${ID_PREFIX}${hash.slice(1).toLowerCase()}`;
}

function hasElements({ children }: Element): boolean {
  return children.some((child) => child.type === "element");
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
