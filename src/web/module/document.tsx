import { raw } from "hono/html";
import type { JSX } from "hono/jsx/jsx-runtime";
import { LRUCache } from "lru-cache";
import type { ModuleAddress } from "../../core/address.ts";
import { Card, Notice } from "../components/blocks.tsx";
import { plural } from "../format.ts";
import type { PageContext } from "../kit/context.ts";
import type { DocumentPlace } from "../markdown/links.ts";
import { type RenderedDocument, renderDocument } from "../markdown/render.ts";
import { directoryUrl, moduleUrl } from "../urls.ts";
import { findDirectory, type Shown } from "./scene.ts";

// A long README takes a tenth of a second to render, and a version's never changes.
const readmes = new LRUCache<string, RenderedDocument>({
  maxSize: 4 * 1024 * 1024,
  sizeCalculation: ({ html, headings }) => 1024 + 2 * html.length + 256 * headings.length,
});

export function renderReadme(
  address: ModuleAddress,
  { version, contents, directory }: Shown,
  outsideImages: boolean,
): RenderedDocument {
  const amongFiles = placeIn(address, version.version, directory.path);
  const pageUrl = (path: string): string => {
    const linked = findDirectory(contents, path.replace(/(?:^|\/)readme\.md$/i, ""));
    return linked?.readme
      ? directoryUrl(address, version.version, linked.path)
      : amongFiles.pageUrl(path);
  };
  const place = { ...amongFiles, pageUrl, outsideImages };
  const key = `${version.contentId} ${outsideImages} ${amongFiles.pageUrl(directory.path)}`;
  const rendered = readmes.get(key) ?? renderDocument(directory.readme, place);
  readmes.set(key, rendered);
  return rendered;
}

export function wantsOutsideImages({ req }: PageContext): boolean {
  return req.query("images") === "all";
}

export function placeIn(address: ModuleAddress, version: string, directory: string): DocumentPlace {
  return {
    directory,
    pageUrl: (path) => moduleUrl(address, version, "files", path),
    rawUrl: (path) => moduleUrl(address, version, "raw", path),
  };
}

interface DocumentProps {
  title: string;
  document: RenderedDocument;
  /** Where the whole text is, should the page hold only its start. */
  wholeUrl: string;
}

export function Document({ title, document, wholeUrl }: DocumentProps): JSX.Element {
  const { html, heldImages, truncated } = document;
  const offer = heldImages > 0 && (
    <a class="small" href="?images=all" rel="nofollow">
      Load {plural(heldImages, "image")} from other sites
    </a>
  );
  return (
    <>
      <Card title={title} aside={offer}>
        <article class="prose document">{raw(html)}</article>
      </Card>
      {truncated && (
        <Notice tone="info" title="This document is too long to show in full.">
          <a href={wholeUrl}>Get the whole file.</a>
        </Notice>
      )}
    </>
  );
}
