import { raw } from "hono/html";
import type { JSX } from "hono/jsx/jsx-runtime";
import type { ModuleAddress } from "../../core/address.ts";
import { Card, Notice } from "../components/blocks.tsx";
import { plural } from "../format.ts";
import type { DocumentPlace } from "../markdown/links.ts";
import type { RenderedDocument } from "../markdown/render.ts";
import { moduleUrl } from "../urls.ts";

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
