export interface PolicyExceptions {
  /** Origins that a form on the page may be redirected to. */
  formActions?: string[];
  /** Set when the reader asked to see images from other sites. */
  outsideImages?: boolean;
}

/** No inline script or style, and nothing from another origin. */
export function pagePolicy({ formActions = [], outsideImages }: PolicyExceptions = {}): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    `img-src 'self'${outsideImages ? " https:" : ""}`,
    ["form-action 'self'", ...formActions].join(" "),
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
}

/** For a module's own files: opened directly, one has no origin, runs nothing and loads nothing. */
export const FILE_POLICY =
  "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";
